#include "views/shell/figure_worker.h"

#include "scene/measurement/figure_store.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {

FigureWorker::FigureWorker(std::function<void()> onChange, std::function<void(const std::string&)> onError)
    : tasks_(postToWindow, std::move(onChange), std::move(onError)) {
    workOutElsewhere = [this](std::function<void()> work) {
        // The next painting asks again, so the shapes that a drag has passed through are never measured.
        if (tasks_.current() != nullptr) return;
        if (wanted_.empty()) tasks_.post([this] { start(); });
        wanted_.push_back(std::move(work));
    };
}

FigureWorker::~FigureWorker() {
    workOutElsewhere = {};
}

void FigureWorker::start() {
    tasks_.start("", [this, batch = std::exchange(wanted_, {})](Job& job) {
        for (const auto& work : batch) {
            job.throwIfCancelled();
            work();
        }
        return [this] { ++generation_; };
    });
}

}  // namespace trivox::views
