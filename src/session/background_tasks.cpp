#include "session/background_tasks.h"

#include <algorithm>
#include <chrono>
#include <cstdlib>

namespace trivox {

void BackgroundTasks::stop() {
    *isStopped_ = true;
    for (Task& task : tasks_) task.job.cancel();
    // A read from a network share that has gone never returns. Files are written whole or not at all, so none is
    // harmed.
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(10);
    for (const Task& task : tasks_) {
        if (task.thread.wait_until(deadline) == std::future_status::timeout) std::quick_exit(0);
    }
}

void BackgroundTasks::start(const std::string& kind, Body body) {
    if (!post_) {
        if (const Completion completion = runNow(body)) completion();
        return;
    }
    if (!kind.empty()) cancel(kind);
    const auto task = tasks_.emplace(tasks_.end());
    task->kind = kind;
    task->thread = std::async(std::launch::async, [this, task, body = std::move(body)] {
        Completion completion;
        try {
            completion = body(task->job);
        } catch (const std::bad_alloc&) {
            completion = [this] {
                onError_("There is not enough memory. Close other programs, or try something smaller.");
            };
        } catch (const std::exception& error) {
            completion = [this, message = std::string(error.what())] { onError_(message); };
        }
        post([this, task, completion] {
            const bool isWanted = !task->job.isCancelled();
            tasks_.erase(task);
            if (isWanted && completion) completion();
        });
    });
    onChange_();
}

void BackgroundTasks::post(const Completion& step) {
    if (!post_) return step();
    post_([this, step, isStopped = isStopped_] {
        if (!*isStopped) step();
        if (!*isStopped) onChange_();
    });
}

bool BackgroundTasks::isRunning(const std::string& kind) const {
    return std::ranges::any_of(tasks_, [&](const Task& task) { return task.kind == kind && !task.job.isCancelled(); });
}

void BackgroundTasks::cancel(const std::string& kind) {
    for (Task& task : tasks_) {
        if (task.kind == kind) task.job.cancel();
    }
}

void BackgroundTasks::cancelAll() {
    for (Task& task : tasks_) task.job.cancel();
    onChange_();
}

const Job* BackgroundTasks::current() const {
    const auto found =
        std::find_if(tasks_.rbegin(), tasks_.rend(), [](const Task& task) { return !task.job.isCancelled(); });
    return found == tasks_.rend() ? nullptr : &found->job;
}

}  // namespace trivox
