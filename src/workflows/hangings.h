#pragma once

#include "scene/hanging/planning.h"
#include "scene/presentation/scale.h"
#include "workflows/layer_set.h"
#include "workflows/protocols.h"

namespace trivox {

/// One stage of a protocol, for a study of a catalogue. Everything throws FileError.
struct PlannedHanging {
    Hanging hanging;
    PlannedStage stage;

    /// Of `wish`, the study, the protocol, the stage and the prior count. Without a study it takes the latest, and
    /// without a protocol the best that fits.
    static PlannedHanging of(const Catalogue& catalogue, const Protocols& protocols, const Hanging& wish,
                             std::span<const Monitor> monitors);
};

/// The same with its voxels. A series that cannot be read leaves its cell empty, and a warning.
struct LoadedHanging : PlannedHanging {
    std::vector<std::vector<Layer>> layers = {};
    std::vector<std::string> warnings = {};

    /// Also throws Cancelled.
    static LoadedHanging of(const PlannedHanging& planned, const Catalogue& catalogue, const VolumeStore& store,
                            Job& job, bool mayHoldParts = false);
    /// The scene may be empty.
    void showIn(Scene& scene, const Catalogue& catalogue) const;
};

/// Whether the protocol that would hang the study, were there a prior, has a place for one.
bool wouldShowPrior(const Protocols& protocols, const Reading& reading);

/// Whether an earlier study of the patient could be a prior, by what a list says of it.
bool mayBePriorOf(const Reading& reading, const Identity& identity, const std::string& time,
                  std::string_view modalities, const std::string& bodyPart);

}  // namespace trivox
