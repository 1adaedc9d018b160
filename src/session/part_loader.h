#pragma once

#include <set>

#include "session/background_tasks.h"

namespace trivox {

class Session;

/// Reads the rest of each series that the scene has only a part of, and shows it as it comes. Esc does not stop that,
/// since the part would stay; closing the series does.
class PartLoader {
public:
    PartLoader(Session& session, Post post);

    void follow();

private:
    void start(const DisplaySetPtr& displaySet);
    void deliver(const DisplaySetPtr& displaySet, const LoadedFrame& loaded);

    Session& session_;
    std::set<DisplaySetPtr> started_;  ///< Also those that failed, which are not tried for ever.
    BackgroundTasks tasks_;
};

}  // namespace trivox
