#pragma once

#include "io/dicom/pet_facts.h"
#include "study/suv_inputs.h"

namespace trivox::dicom {

/// For the files of one display set, by QIBA's vendor-neutral rules.
SuvInputs suvInputsOf(std::vector<PetFacts> files);

/// Brings images without decay correction to the moment that `suvInputsOf` decays the dose to.
class DecayCorrection {
public:
    /// Nothing when they are corrected already, or their times are missing.
    static std::optional<DecayCorrection> of(const std::vector<PetFacts>& files);

    double factorFor(double acquiredAt, double durationS) const;
    /// When the earliest image's count rate was its mean.
    double referenceAt = 0;

private:
    double decayPerS_ = 0;
};

}  // namespace trivox::dicom
