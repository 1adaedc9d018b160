#pragma once

#include <mutex>

#include "python/calls.h"
#include "render/service/render_service.h"
#include "session/opening.h"
#include "workflows/backend.h"

namespace trivox::python {

/// A session for a script: its errors are thrown, its notices become warnings, and the user's settings play no part.
class ScriptSession final : public Session {
public:
    explicit ScriptSession(Backend backend);

    /// Returns `work()`. Calls from several threads take turns.
    template <class Work>
    auto call(const Work& work) {
        std::vector<std::string> warnings;
        auto result = interruptibly([&](Job& job) {
            const std::lock_guard lock(mutex_);
            job_ = &job;
            warnings_ = &warnings;
            if constexpr (std::is_void_v<decltype(work())>) {
                work();
                refreshIfDue();
                return nullptr;
            } else {
                return work();
            }
        });
        warnOf(warnings);
        return result;
    }

    // These are for `work`.
    Job& job() const { return *job_; }
    Frame render(const Request& request);
    /// A volume from an array gets a display set of this session's own, which `save` gives a file.
    DisplaySetPtr adopt(const DisplaySetPtr& displaySet);
    void save(const Path& path);

    void notify(Notice::Kind kind, const std::string& text) override;
    void showWarnings(const std::vector<std::string>& warnings) override;
    void confirmLeaving(const std::function<void()>& leave) override;

    ScreenshotOptions picture;

private:
    void writeBeside(const Path& scenePath, const std::shared_ptr<DisplaySet>& array);

    Backend backend_;
    std::mutex mutex_;
    Job* job_ = nullptr;
    std::vector<std::string>* warnings_ = nullptr;
    std::vector<std::shared_ptr<DisplaySet>> arrays_;
    std::optional<RenderService> renderService_;  ///< A GL context needs a thread that lasts.
};

}  // namespace trivox::python
