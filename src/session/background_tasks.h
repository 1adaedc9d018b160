#pragma once

#include <functional>
#include <future>
#include <list>
#include <memory>
#include <string>

#include "core/job.h"
#include "scene/model/document.h"

namespace trivox {

/// Hands a step to the session's thread, from any thread.
using Post = std::function<void(std::function<void()>)>;

/// Runs long work on threads of its own, and hands the results back to the session's thread.
class BackgroundTasks {
public:
    /// Runs on the session's thread, unless the work failed or was cancelled.
    using Completion = std::function<void()>;
    using Body = std::function<Completion(Job&)>;

    /// Without `post`, work is done before `start` returns, and its errors are thrown.
    BackgroundTasks(Post post, std::function<void()> onChange, std::function<void(const std::string&)> onError)
        : post_(std::move(post)), onChange_(std::move(onChange)), onError_(std::move(onError)) {}
    ~BackgroundTasks() { stop(); }
    BackgroundTasks(const BackgroundTasks&) = delete;
    BackgroundTasks& operator=(const BackgroundTasks&) = delete;

    /// Cancels earlier work of the same `kind`, unless that is empty.
    void start(const std::string& kind, Body body);
    void cancel(const std::string& kind);
    void cancelAll();
    /// Cancels all, and waits for their threads. Nothing that was posted runs any more.
    void stop();
    /// For work with something to show before it ends. May be called from any thread.
    void post(const Completion& step);
    bool isRunning(const std::string& kind) const;
    /// The job that was started last and is still wanted; null when there is none.
    const Job* current() const;

    /// How work is done without `post`. A terminal shows its progress here.
    std::function<Completion(const Body&)> runNow = [](const Body& body) {
        Job job;
        return body(job);
    };

private:
    struct Task {
        std::string kind;
        Job job;
        std::future<void> thread;
    };

    Post post_;
    std::function<void()> onChange_;
    std::function<void(const std::string&)> onError_;
    std::shared_ptr<bool> isStopped_ = std::make_shared<bool>(false);  ///< Outlives this, in posted steps.
    std::list<Task> tasks_;
};

}  // namespace trivox
