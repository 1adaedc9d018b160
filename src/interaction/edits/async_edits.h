#pragma once

#include <functional>

#include "scene/model/document.h"

namespace trivox {

/// An edit that takes long to work out. `run` may be called on any thread; it throws Cancelled, or an exception with
/// words for the user.
struct AsyncEdit {
    struct Outcome {
        SceneEdit edit;
        std::string warning = {};
    };

    std::string label;
    std::function<Outcome(Job&)> run;
};

using AsyncRunner = std::function<void(const AsyncEdit&)>;

/// Changes nothing, and says why.
AsyncEdit refusal(const std::string& reason);

// The cuts act on the 3D view in use.

/// Also cuts what is fused with the view's volume.
AsyncEdit scalpelEdit(const Scene& scene, ViewportId view, const Projection& projection,
                      const std::vector<Vec2>& outline, bool removesInside);
AsyncEdit tableEdit(const Scene& scene);
AsyncEdit structureEdit(const Scene& scene, const PatientPoint& point, bool removesIt);
/// Turns a curve's first and last point into the vessel between them, and shows that.
AsyncEdit vesselEdit(const Scene& scene, const Annotation& ends);

/// Proposes the earlier findings that the main series' study lacks: a segment where one is found, or else a mark.
AsyncEdit findingsProposalEdit(const Scene& scene);

}  // namespace trivox
