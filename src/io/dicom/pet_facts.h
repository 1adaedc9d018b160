#pragma once

#include <optional>
#include <string>
#include <vector>

namespace trivox::dicom {

class Attributes;

/// What one PET file says about the dose and the scan. Moments are those of a ScannerClock.
struct PetFacts {
    std::string units, suvType, decayCorrection, sex;
    bool isAttenuationCorrected = true;
    std::optional<double> weightKg, heightM, doseBq, halfLifeS;
    std::optional<double> injectedAt, injectedAtTimeOfDay;
    std::optional<double> seriesAt, acquiredAt, vendorReferenceAt;
    std::optional<double> frameReferenceS, frameDurationS;
    std::optional<double> philipsSuvScale, philipsActivityScale;
    std::vector<std::string> assumptions;

    static PetFacts of(const Attributes& data);
};

}  // namespace trivox::dicom
