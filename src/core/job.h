#pragma once

#include <atomic>
#include <cstddef>
#include <exception>
#include <functional>

namespace trivox {

class Cancelled : public std::exception {
public:
    const char* what() const noexcept override { return "cancelled"; }
};

/// Progress and cancellation of long work. Every member may be called from any thread.
class Job {
public:
    /// Begins a stage of `steps` steps, or of unknown length when 0. `name` must outlive the job.
    void beginStage(const char* name, std::size_t steps) {
        stage_ = name;
        shareOfStep_ = 0;
        done_ = 0;
        steps_ = steps;
        throwIfCancelled();
    }
    void advance(std::size_t steps = 1) {
        done_ += steps;
        shareOfStep_ = 0;
        throwIfCancelled();
    }
    /// For a step that is long itself. A stage of unknown length counts as one step.
    void reportShareOfStep(double share) { shareOfStep_ = share; }
    void throwIfCancelled() const {
        if (cancelled_) throw Cancelled();
    }
    void cancel() { cancelled_ = true; }

    bool isCancelled() const { return cancelled_; }
    const char* stage() const { return stage_; }
    /// From 0 to 1 within the stage; negative when its length is unknown.
    double fraction() const {
        const std::size_t steps = steps_;
        const double share = shareOfStep_;
        if (steps == 0) return share > 0 ? share : -1;
        return (static_cast<double>(done_) + share) / static_cast<double>(steps);
    }

private:
    std::atomic<const char*> stage_ = "Starting";
    std::atomic<std::size_t> done_ = 0;
    std::atomic<std::size_t> steps_ = 0;
    std::atomic<double> shareOfStep_ = 0;
    std::atomic<bool> cancelled_ = false;
};

/// Calls `body` for 0 … count - 1 on all cores, and rethrows the first exception.
void parallelFor(int count, const std::function<void(int)>& body);

/// Calls `make` for 0 … count - 1 on all cores, and then what each has returned, one at a time and in their order.
void parallelInOrder(int count, const std::function<std::function<void()>(int)>& make);

/// How many threads `parallelFor` uses at most.
int workerCount();

}  // namespace trivox
