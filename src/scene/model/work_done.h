#pragma once

#include <set>

#include "scene/model/scene.h"

namespace trivox {

/// What a user has made in a scene, and could not bring back with a click.
struct WorkDone {
    std::vector<Annotation> annotations;
    std::vector<Segment> segments;  ///< Those that no file holds as they are.
    std::set<std::shared_ptr<const Mesh>> meshes;
    std::vector<TransferFunction> functions;  ///< Those that are no preset's.
    std::vector<Registration> registrations;
    std::vector<double> weightsKg;
    std::vector<KeyImage> keyImages;
    std::vector<StudyNotes> notes;

    static WorkDone in(const Scene& scene);

    /// Such as "3 measurements, cuts and a mesh"; empty when there is none.
    std::string summary() const;
    /// Whether losing it would lose nothing that `saved` lacks.
    bool isWithin(const WorkDone& saved) const;

    bool operator==(const WorkDone&) const = default;
};

/// Whether it has meshes, or a transfer function that is no preset's.
bool holdsWork(const Viewport& viewport);
/// Those that must stay in the scene when no viewport shows them.
std::set<DisplaySetPtr> seriesWithWork(const Scene& scene);

}  // namespace trivox
