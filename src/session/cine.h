#pragma once

#include <chrono>
#include <map>

#include "scene/model/document.h"

namespace trivox {

/// Plays the frames of any number of viewports, each at its own rate. Viewports that share their frame play as one.
class Cine {
public:
    using Clock = std::chrono::steady_clock;

    bool isPlaying(const Scene& scene, ViewportId view) const;
    void play(const Scene& scene, ViewportId view, bool isOn);
    /// The file's, until the user sets one.
    double framesPerSecond(const Scene& scene, ViewportId view) const;
    void setFramesPerSecond(const Scene& scene, ViewportId view, double rate);

    /// Turns those whose time has come to their next frames. A slow disk slows a film; it never skips a frame.
    void advance(Document& document, Clock::time_point now);
    /// Nothing while none plays.
    std::optional<Clock::time_point> nextTurn(const Scene& scene) const;

private:
    struct Film {
        std::weak_ptr<const DisplaySet> displaySet;
        double framesPerSecond = 8;
        bool isPlaying = false;
        Clock::time_point dueAt = {};
    };

    /// Null once the viewport has left the screen or its series.
    const Film* filmOf(const Scene& scene, ViewportId view) const;
    Film& filmFor(const Scene& scene, ViewportId view);

    std::map<ViewportId, Film> films_;
};

}  // namespace trivox
