#pragma once

#include <optional>

#include "io/dicom/finding_codes.h"
#include "io/dicom/writing/item.h"
#include "scene/measurement/measurements.h"

namespace trivox::dicom {

/// How a report names one figure.
struct Term {
    Code name, unit;
    std::optional<Code> derivation = {};
};

Term termOf(Quantity quantity, AnnotationKind kind, const Measurements& measurements);

}  // namespace trivox::dicom
