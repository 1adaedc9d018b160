#pragma once

#include "io/scan.h"
#include "scene/model/scene.h"
#include "workflows/volume_store.h"

namespace trivox {

/// What is shown together: a series, with the volumes that belong over it.
struct LayerSet {
    Layer base;
    std::vector<Layer> fused = {};
    std::vector<std::string> warnings = {};  ///< What reading the voxels brought to light.
};

/// Adds what the series' headers gave to what reading their voxels did, unless each viewport says it anyway.
LayerSet withAllWarnings(LayerSet layerSet);

/// What a scan opens with: of the patient's latest study its PET, or else its largest series.
DisplaySetPtr firstDisplaySetOf(const Catalogue& catalogue);

/// Of the patient's latest earlier study, the largest series of that modality. Null when there is none.
DisplaySetPtr priorOf(const Catalogue& catalogue, const DisplaySet& displaySet);

// These throw FileError and Cancelled.

Layer loadLayer(const DisplaySetPtr& displaySet, const VolumeStore& store, std::vector<std::string>& warnings, Job& job,
                int frame = 0);
/// With the segments of its frame of reference, and a CT with its dose. With `mayBePart`, of a series that is slow to
/// decode only the middle slice.
LayerSet loadWithSegments(const Catalogue& catalogue, const DisplaySetPtr& displaySet, const VolumeStore& store,
                          Job& job, int frame = 0, bool mayBePart = false);
/// A PET comes over the CT or MR of its frame of reference. With `wantsPet`, a CT or MR brings its PET along too.
LayerSet loadLayerSet(const Catalogue& catalogue, const DisplaySetPtr& displaySet, bool wantsPet,
                      const VolumeStore& store, Job& job);

/// In an empty scene, or as a click in the list would. A PET also gets the 3D view, as an inverted MIP.
void showLayers(Scene& scene, const LayerSet& layerSet);
/// In one cell, as a stack.
void showLayersInCell(Scene& scene, std::size_t cell, const LayerSet& layerSet);
/// In a compared viewport.
void showLayersBeside(Scene& scene, const LayerSet& layerSet);

}  // namespace trivox
