#pragma once

#include <optional>

#include "io/dicom/writing/item.h"
#include "scene/measurement/measurements.h"

namespace trivox::dicom {

/// For what the standard has no code for.
inline constexpr const char* kOwnScheme = "99TRIVOX";

/// How a report names one figure.
struct Term {
    Code name, unit;
    std::optional<Code> derivation = {};
};

Term termOf(Quantity quantity, AnnotationKind kind, const Measurements& measurements);

}  // namespace trivox::dicom
