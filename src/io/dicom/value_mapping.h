#pragma once

#include <memory>
#include <string>
#include <vector>

#include "io/dicom/functional_groups.h"
#include "volume/rescale.h"

namespace trivox::dicom {

struct File;

/// One item of a Real World Value Mapping (PS3.3 C.7.6.16.2.11).
struct MappedRange {
    double first = 0, last = 0;  ///< Stored numbers.
    Rescale line;
    std::vector<double> table;  ///< In place of the line.
};

/// From an image's stored numbers to values.
struct PixelValues {
    Rescale rescale;
    /// In place of `rescale`, unless null. Numbers in none of them have no value.
    std::shared_ptr<const std::vector<MappedRange>> ranges;
    std::string units;
    /// From the rescale's output, which windows refer to; none when no line leads from there.
    std::optional<Rescale> valueFromModality = Rescale{};

    double valueOf(double stored) const;
};

/// By the mapping if there is one, else by the rescale or the dose scaling. It may change what `file` says of a
/// Modality LUT and of what is not applied. Throws FileError.
PixelValues pixelValuesOf(const FunctionalGroups& groups, File& file);

}  // namespace trivox::dicom
