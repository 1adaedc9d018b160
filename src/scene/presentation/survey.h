#pragma once

#include "scene/model/layer.h"

// What a few thousand voxels tell of a scan, within milliseconds.
namespace trivox {

struct CtSurvey {
    enum class Part { Head, Chest, Other };
    enum class Phase { Plain, Enhanced, Arterial };

    Part part = Part::Other;
    Phase phase = Phase::Plain;
    double bloodHu = 0;  ///< In the arterial phase.
};

CtSurvey surveyCt(const DisplaySet& displaySet, const Volume& volume);

struct MrSurvey {
    double noiseCeiling = 0;  ///< Hardly any voxel of the background is brighter.
    double tissue = 0;        ///< The median of the others.
    bool isAngiogram = false;
};

MrSurvey surveyMr(const DisplaySet& displaySet, const Volume& volume);

/// The part of the layer's grid that its standard views fit into the picture.
Grid framedGridOf(const Layer& layer);

}  // namespace trivox
