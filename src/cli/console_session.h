#pragma once

#include "cli/progress.h"
#include "cli/source.h"
#include "session/opening.h"

namespace trivox::cli {

/// Tells standard error what the window would show in its banner. The user's settings play no part, so that a call
/// gives the same result for everyone.
class ConsoleSession final : public Session {
public:
    explicit ConsoleSession(const Arguments& arguments) : Session({.store = storeArgument(arguments)}) {
        tasks.runNow = withProgress<BackgroundTasks::Body>;
    }

    void notify(Notice::Kind kind, const std::string& text) override {
        if (kind == Notice::Kind::Error) throw std::runtime_error(text);
        if (kind == Notice::Kind::Warning) printWarnings({text});
    }
    void showWarnings(const std::vector<std::string>& warnings) override { printWarnings(warnings); }
    void confirmLeaving(const std::function<void()>& leave) override {
        refuseToLoseWork(*this);
        leave();
    }
};

}  // namespace trivox::cli
