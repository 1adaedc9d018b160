#pragma once

#include <optional>
#include <string>
#include <vector>
#include "study/display_set.h"

namespace trivox::dicom {

class Attributes;

/// What one PET file says about the dose and the scan. Moments are in seconds since 1970.
struct PetFacts {
    std::string units, suvType, decayCorrection, corrections, sex;
    std::optional<double> weightKg, heightM, doseBq, halfLifeS;
    std::optional<double> injectedAt, injectedAtTimeOfDay;
    std::optional<double> seriesAt, acquiredAt, vendorReferenceAt;
    std::optional<double> frameReferenceS, frameDurationS;
    std::optional<double> philipsSuvScale, philipsActivityScale;

    static PetFacts of(const Attributes& data);
};

/// For the files of one series, by QIBA's vendor-neutral rules.
SuvInputs suvInputsOf(std::vector<PetFacts> files);

}  // namespace trivox::dicom
