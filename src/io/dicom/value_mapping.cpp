#include "io/dicom/value_mapping.h"

#include <map>

#include "core/text.h"
#include "io/dicom/graphics.h"
#include "io/dicom/header.h"

namespace trivox::dicom {
namespace {

std::string rescaleUnitsOf(const FunctionalGroups& groups, const File& file) {
    static const std::map<std::string, std::string> terms{
        {"BQML", "Bq/ml"},   {"GML", "g/ml"}, {"CM2ML", "cm²/ml"},     {"CNTS", "counts"},
        {"CPS", "counts/s"}, {"GY", "Gy"},    {"RELATIVE", "relative"}};
    const Attributes& top = groups.top;
    const std::string term = top.text(top.has(DCM_DoseUnits) ? DCM_DoseUnits : DCM_Units);
    if (terms.contains(term)) return terms.at(term);
    if (file.pet) return "";
    const std::string type = printable(groups.text(DCM_PixelValueTransformationSequence, DCM_RescaleType));
    if (type.empty()) {
        const bool isHounsfield = file.displaySet.modality == "CT" &&
                                  groups.number(DCM_PixelValueTransformationSequence, DCM_RescaleIntercept) &&
                                  !file.format.isColour() &&
                                  top.text(DCM_ImageType).find("LOCALIZER") == std::string::npos;
        return isHounsfield ? "HU" : "";
    }
    return type == "US" || lowerCase(type) == "normalized" || type.size() > 16 ? "" : type;
}

std::string mappedUnitsOf(const Attributes& mapping) {
    const Attributes code = mapping.firstItem(DCM_MeasurementUnitsCodeSequence);
    const std::string value = printable(code.text(code.has(DCM_CodeValue) ? DCM_CodeValue : DCM_LongCodeValue));
    if (value == "[hnsf'U]") return "HU";
    if (value == "{counts}") return "counts";
    if (lowerCase(value) == "bq/ml") return "Bq/ml";
    if (value.find("{SUV") != std::string::npos) return value.find("cm2") != std::string::npos ? "cm²/ml" : "g/ml";
    return value == "1" || lowerCase(value) == "no units" ? "" : value.substr(0, 32);
}

std::optional<MappedRange> rangeOf(const Attributes& mapping, const PixelFormat& format) {
    const auto bound = [&](const DcmTagKey& whole, const DcmTagKey& real, double otherwise) {
        const auto word = mapping.word(whole, format.isSigned);
        return mapping.number(real).value_or(format.isFloat || format.bitsAllocated > 16 ? otherwise
                                                                                         : word.value_or(otherwise));
    };
    MappedRange range{
        bound(DCM_RealWorldValueFirstValueMapped, DCM_DoubleFloatRealWorldValueFirstValueMapped, -INFINITY),
        bound(DCM_RealWorldValueLastValueMapped, DCM_DoubleFloatRealWorldValueLastValueMapped, INFINITY),
        {mapping.number(DCM_RealWorldValueSlope).value_or(0), mapping.number(DCM_RealWorldValueIntercept).value_or(0)},
        mapping.numbers(DCM_RealWorldValueLUTData)};
    if (!range.table.empty())
        return static_cast<double>(range.table.size()) == range.last - range.first + 1 ? std::optional(range)
                                                                                       : std::nullopt;
    // Writers that mean "all" leave both at 0, or give 65535 for signed pixels.
    if (range.last <= range.first) range = {-INFINITY, INFINITY, range.line, {}};
    return std::abs(range.line.slope) > 1e-30 && std::abs(range.line.slope) < 1e30 ? std::optional(range)
                                                                                   : std::nullopt;
}

/// Mappings in other units are alternatives. PET keeps to activity, from which every kind of SUV follows.
std::vector<Attributes> chosenMappings(const FunctionalGroups& groups, const File& file, const std::string& ownUnits) {
    std::vector<Attributes> mappings = groups.items(DCM_RealWorldValueMappingSequence);
    if (mappings.empty()) return {};
    const bool hasActivity = std::ranges::count(mappings, "Bq/ml", mappedUnitsOf) > 0;
    if (file.pet && !hasActivity && (ownUnits == "Bq/ml" || ownUnits == "g/ml")) return {};
    const std::string units = hasActivity ? "Bq/ml" : mappedUnitsOf(mappings[0]);
    std::erase_if(mappings, [&](const Attributes& mapping) { return mappedUnitsOf(mapping) != units; });
    return mappings;
}

bool isSameLine(const Rescale& a, const Rescale& b) {
    return std::abs(a.slope / b.slope - 1) < 1e-5 &&
           std::abs(a.intercept - b.intercept) <= 1e-5 * std::abs(b.intercept);
}

}  // namespace

double PixelValues::valueOf(double stored) const {
    if (!ranges) return rescale.valueOf(stored);
    for (const MappedRange& range : *ranges) {
        if (stored >= range.first && stored <= range.last)
            return range.table.empty() ? range.line.valueOf(stored)
                                       : range.table[static_cast<std::size_t>(stored - range.first)];
    }
    return NAN;
}

PixelValues pixelValuesOf(const FunctionalGroups& groups, File& file) {
    PixelFormat& format = file.format;
    const double slope = groups.number(DCM_PixelValueTransformationSequence, DCM_RescaleSlope)
                             .value_or(groups.top.number(DCM_DoseGridScaling).value_or(1));
    const Rescale modality{slope != 0 ? slope : 1,
                           groups.number(DCM_PixelValueTransformationSequence, DCM_RescaleIntercept).value_or(0)};
    if (!(std::abs(modality.slope) > 1e-30 && std::abs(modality.slope) < 1e30 && std::abs(modality.intercept) < 1e30))
        throw FileError(file.path(), "its rescale slope or intercept is out of all range", kCopyAgain);
    PixelValues values{format.hasModalityLut ? Rescale{} : modality, nullptr, rescaleUnitsOf(groups, file)};

    const std::vector<Attributes> mappings =
        format.isColour() ? std::vector<Attributes>{} : chosenMappings(groups, file, values.units);
    std::vector<MappedRange> ranges;
    for (const Attributes& mapping : mappings) {
        if (const auto range = rangeOf(mapping, format)) ranges.push_back(*range);
    }
    if (ranges.size() < mappings.size()) noteUnapplied(file, "value mapping");
    if (ranges.empty() || ranges.size() < mappings.size()) return values;

    const MappedRange& first = ranges[0];
    const double lowest = format.isFloat ? -INFINITY : (format.isSigned ? -std::exp2(format.bitsStored - 1) : 0);
    const double highest = format.isFloat ? INFINITY : lowest + std::exp2(format.bitsStored) - 1;
    const bool isOneLine = ranges.size() == 1 && first.table.empty();
    const bool coversAll = first.first <= lowest && first.last >= highest;
    // The grey anatomy beside a palette's colours has no value by the mapping, and would vanish.
    if (!coversAll && hasSupplementalPalette(groups.top, format)) {
        noteUnapplied(file, "value mapping");
        return values;
    }
    if (const std::string units = mappedUnitsOf(mappings[0]);
        !units.empty() || !isOneLine || !isSameLine(first.line, values.rescale))
        values.units = units;
    if (isOneLine && !format.hasModalityLut && isSameLine(first.line, modality)) return values;

    const double ratio = first.line.slope / modality.slope;
    values.valueFromModality.reset();
    if (isOneLine && !groups.top.has(DCM_ModalityLUTSequence) && ratio > 0)
        values.valueFromModality = {ratio, first.line.intercept - ratio * modality.intercept};
    format.hasModalityLut = false;
    values.rescale = isOneLine ? first.line : Rescale{};
    if (!isOneLine || !coversAll) values.ranges = std::make_shared<const std::vector<MappedRange>>(std::move(ranges));
    return values;
}

}  // namespace trivox::dicom
