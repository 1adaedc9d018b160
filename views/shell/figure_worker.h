#pragma once

#include "session/background_tasks.h"

namespace trivox::views {

/// While it lives, figures that the window's thread lacks are worked out on another.
class FigureWorker {
public:
    /// `onChange` is called on the window's thread.
    FigureWorker(std::function<void()> onChange, std::function<void(const std::string&)> onError);
    ~FigureWorker();
    FigureWorker(const FigureWorker&) = delete;
    FigureWorker& operator=(const FigureWorker&) = delete;

    /// Changes when there are new figures to paint.
    int generation() const { return generation_; }
    bool isBusy() const { return !wanted_.empty() || tasks_.current() != nullptr; }

private:
    void start();

    std::vector<std::function<void()>> wanted_;
    int generation_ = 0;
    BackgroundTasks tasks_;
};

}  // namespace trivox::views
