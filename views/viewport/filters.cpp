#include "views/viewport/filters.h"

namespace trivox::views {
namespace {

using Need = std::pair<VolumePtr, Filter>;

class FilterKeeper {
public:
    explicit FilterKeeper(Session& session) : session_(session) {}

    void operator()() {
        std::vector<VolumePtr> ready;
        std::optional<Need> missing;
        Job none;
        for (const Viewport& viewport : session_.scene().viewports) {
            if (!viewport.isVolume()) continue;
            const Layer& layer = viewport.base();
            for (const Filter& filter :
                 {layer.volumeProperty.sampling.filter, layer.volumeProperty.sampling.gradientFilter()}) {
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
        session_.tasks.start("filter", [need, token, held = held_](Job& job) {
            return [token, held, result = need.first->filtered(need.second, job)] { held->push_back(result); };
        });
    }

    void giveUp(const Need& need) const {
        session_.document.apply("Cancel filter", [&](Scene& scene) {
            for (Viewport& viewport : scene.viewports) {
                Layer& layer = viewport.base();
                Sampling& sampling = layer.volumeProperty.sampling;
                if (layer.volume != need.first) continue;
                if (sampling.filter == need.second) sampling.filter.kind = Filter::Kind::None;
                if (sampling.gradientFilter() == need.second) sampling.gradient = GradientMethod::Central;
            }
        });
    }

    Session& session_;
    std::shared_ptr<std::vector<VolumePtr>> held_ = std::make_shared<std::vector<VolumePtr>>();
    std::optional<Need> started_;
    std::weak_ptr<bool> running_;  ///< It lives for as long as the work and its completion do.
};

}  // namespace

void keepFiltersReady(Session& session) {
    session.onRefresh(FilterKeeper(session));
}

void dropUnreadyFilters(Request& request) {
    auto* wanted = std::get_if<VolumeRequest>(&request);
    if (wanted == nullptr) return;
    Sampling& sampling = wanted->presentation.sampling;
    if (!wanted->volume->hasFiltered(sampling.filter)) sampling.filter = {};
    if (!wanted->volume->hasFiltered(sampling.gradientFilter())) sampling.gradient = GradientMethod::Central;
}

}  // namespace trivox::views
