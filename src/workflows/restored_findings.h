#pragma once

#include "scene/model/scene.h"
#include "study/catalogue.h"
#include "workflows/volume_store.h"

namespace trivox {

/// What a report of Trivox's own holds, on the listed series.
struct RestoredFindings {
    std::vector<Layer> layers;
    std::vector<Annotation> annotations;
    std::vector<std::pair<DisplaySetPtr, Segment>> segments;
    std::optional<StudyNotes> notes;
    std::vector<std::string> warnings;

    /// Empty for any other object. Throws FileError and Cancelled.
    static RestoredFindings of(const Catalogue& catalogue, const DisplaySet& report, const VolumeStore& store,
                               Job& job);

    bool isEmpty() const { return layers.empty(); }
    /// What the scene has already for a finding in that study stays, as does its text. Throws FileError.
    void addTo(Scene& scene) const;
};

}  // namespace trivox
