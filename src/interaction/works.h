#pragma once

#include <functional>

#include "scene/document.h"

namespace trivox {

/// An edit that takes long to work out. `run` may be called on any thread; it throws Cancelled, or an exception with
/// words for the user.
struct Work {
    struct Outcome {
        Command command;
        std::string warning = {};
    };

    std::string label;
    std::function<Outcome(Job&)> run;
};

using WorkRunner = std::function<void(const Work&)>;

/// Changes nothing, and says why.
Work refusal(const std::string& reason);

// The cuts act on the 3D view in use.

/// Also cuts what is fused with the view's volume.
Work scalpelWork(const Scene& scene, const Projection& projection, const std::vector<Vec2>& outline,
                 bool removesInside);
Work tableWork(const Scene& scene);
Work structureWork(const Scene& scene, const PatientPoint& point, bool removesIt);
/// Turns a curve's first and last point into the vessel between them, and shows that.
Work vesselWork(const Scene& scene, const Annotation& ends);
/// Registers the series of `moving` onto that of `fixed`.
Work registrationWork(const Layer& fixed, const Layer& moving);

}  // namespace trivox
