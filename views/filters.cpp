#include "views/filters.h"

namespace trivox::views {
namespace {

using Need = std::pair<VolumePtr, Filter>;

class FilterKeeper {
public:
    explicit FilterKeeper(Workstation& workstation) : workstation_(workstation) {}

    void operator()() {
        std::vector<VolumePtr> ready;
        std::optional<Need> missing;
        Job none;
        for (const Layer& layer : workstation_.document.scene().layers) {
            for (const Filter& filter :
                 {layer.volumeLook.sampling.filter, layer.volumeLook.sampling.gradientFilter()}) {
                if (filter.kind == Filter::Kind::None) continue;
                layer.volume->hasFiltered(filter) ? ready.push_back(layer.volume->filtered(filter, none))
                                                  : void(missing = {layer.volume, filter});
            }
        }
        *held_ = ready;
        if (!running_.expired()) return;
        const std::optional<Need> ended = std::exchange(started_, std::nullopt);
        if (missing) missing == ended ? giveUp(*missing) : start(*missing);
    }

private:
    void start(const Need& need) {
        const auto token = std::make_shared<bool>();
        running_ = token;
        started_ = need;
        workstation_.tasks.start("filter", [need, token, held = held_](Job& job) {
            return [token, held, result = need.first->filtered(need.second, job)] { held->push_back(result); };
        });
    }

    void giveUp(const Need& need) const {
        workstation_.document.apply("Cancel filter", [&](Scene& scene) {
            for (Layer& layer : scene.layers) {
                Sampling& sampling = layer.volumeLook.sampling;
                if (layer.volume != need.first) continue;
                if (sampling.filter == need.second) sampling.filter.kind = Filter::Kind::None;
                if (sampling.gradientFilter() == need.second) sampling.gradient = GradientMethod::Central;
            }
        });
    }

    Workstation& workstation_;
    std::shared_ptr<std::vector<VolumePtr>> held_ = std::make_shared<std::vector<VolumePtr>>();
    std::optional<Need> started_;
    std::weak_ptr<bool> running_;  ///< It lives for as long as the work and its completion do.
};

}  // namespace

void keepFiltersReady(Workstation& workstation) {
    workstation.onRefresh(FilterKeeper(workstation));
}

void dropUnreadyFilters(Request& request) {
    auto* wanted = std::get_if<VolumeRequest>(&request);
    if (wanted == nullptr) return;
    Sampling& sampling = wanted->look.sampling;
    if (!wanted->volume->hasFiltered(sampling.filter)) sampling.filter = {};
    if (!wanted->volume->hasFiltered(sampling.gradientFilter())) sampling.gradient = GradientMethod::Central;
}

}  // namespace trivox::views
