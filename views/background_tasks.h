#pragma once

#include <wx/event.h>

#include <functional>
#include <future>
#include <list>
#include <memory>
#include <string>

#include "core/job.h"

namespace trivox::views {

/// Runs long work on threads of its own, and hands the results back to the window's thread.
class BackgroundTasks {
public:
    /// Runs on the window's thread, unless the work failed or was cancelled.
    using Completion = std::function<void()>;
    using Work = std::function<Completion(Job&)>;

    BackgroundTasks(std::function<void()> onChange, std::function<void(const std::string&)> onError)
        : onChange_(std::move(onChange)), onError_(std::move(onError)) {}
    ~BackgroundTasks();
    BackgroundTasks(const BackgroundTasks&) = delete;
    BackgroundTasks& operator=(const BackgroundTasks&) = delete;

    /// Cancels earlier work of the same `kind`, unless that is empty.
    void start(const std::string& kind, Work work);
    void cancelAll();
    /// For work with something to show before it ends. May be called from any thread.
    void post(const Completion& step);
    bool isRunning(const std::string& kind) const;
    /// The job that was started last and is still wanted; null when there is none.
    const Job* current() const;

private:
    struct Task {
        std::string kind;
        Job job;
        std::future<void> thread;
    };

    std::function<void()> onChange_;
    std::function<void(const std::string&)> onError_;
    wxEvtHandler mailbox_;
    std::list<Task> tasks_;
};

}  // namespace trivox::views
