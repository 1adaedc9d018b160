#pragma once

#include "io/scan.h"
#include "scene/scene.h"
#include "workflows/frame_cache.h"

namespace trivox {

/// What is shown together: a series, with the PET and the label maps that belong over it.
struct Hanging {
    Layer base;
    std::vector<Layer> fused = {};
    std::vector<std::string> warnings = {};  ///< What reading the voxels brought to light.
};

/// What a scan opens with: of the patient's latest study its PET, or else its largest series.
SeriesPtr firstSeriesOf(const Scan& scan);

/// Of the patient's latest earlier study, the largest series of that modality. Null when there is none.
SeriesPtr priorOf(const Scan& scan, const Series& series);
/// The first that names its labels, or else the largest.
SeriesPtr labelSeriesOf(const Scan& scan);

// These throw FileError and Cancelled.

/// With the series' first frame.
Layer loadLayer(const SeriesPtr& series, const FrameCache& cache, std::vector<std::string>& warnings, Job& job);
/// With the names and colours that the file gives its labels.
Layer loadLabelLayer(const SeriesPtr& series, const FrameCache& cache, Job& job);
/// A PET comes over the CT or MR of its frame of reference. With `wantsPet`, a CT or MR brings its PET along too.
Hanging loadHanging(const Scan& scan, const SeriesPtr& series, bool wantsPet, const FrameCache& cache, Job& job);

/// In the main views. A PET also gets the 3D view, as an inverted MIP. The scene may be empty.
void hang(Scene& scene, const Hanging& hanging);
/// In a compared view.
void hangBeside(Scene& scene, const Hanging& hanging);
/// Fuses a label map onto the series of `view`. Throws FileError when it cannot belong to that.
void addLabels(Scene& scene, std::size_t view, const Layer& labels);

}  // namespace trivox
