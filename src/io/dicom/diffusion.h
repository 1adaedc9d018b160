#pragma once

#include "core/space.h"
#include "io/dicom/functional_groups.h"

namespace trivox::dicom {

struct Diffusion {
    std::optional<double> bValue;
    std::optional<Vec3> direction;  ///< As the file gives it, which for GE is not along the patient's axes.
    double gradientNumber = 0;      ///< Philips counts its directions.
};

/// From the standard's attributes, or else from those of Siemens, GE, Philips, UIH or Canon.
Diffusion diffusionOf(const FunctionalGroups& groups);

}  // namespace trivox::dicom
