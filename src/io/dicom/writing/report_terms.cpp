#include "io/dicom/writing/report_terms.h"
#include "scene/model/suv.h"

namespace trivox::dicom {
namespace {

Term valueTermOf(const LoadedSeries& layer) {
    const std::string units = shownUnitsOf(layer);
    if (suvFactorOf(layer))
        return {{"126401", "DCM", "SUVbw"}, {"{SUVbw}g/ml", "UCUM", "Standardized Uptake Value body weight"}};
    if (units == "HU") return {{"112031", "DCM", "Attenuation Coefficient"}, {"[hnsf'U]", "UCUM", "Hounsfield unit"}};
    const Code unit =
        units.empty() ? Code{"1", "UCUM", "no units"} : Code{units, units == "Bq/ml" ? "UCUM" : kOwnScheme, units};
    if (layer.displaySet->modality == "MR" && units.empty()) return {{"110852", "DCM", "MR signal intensity"}, unit};
    return {{"VALUE", kOwnScheme, "Voxel value"}, unit};
}

}  // namespace

Term termOf(Quantity quantity, AnnotationKind kind, const Measurements& measurements) {
    const LoadedSeries& layer = *measurements.layer;
    const bool hasSpacing = !measurements.isInPixels;
    const Code length = hasSpacing ? Code{"mm", "UCUM", "millimeter"} : Code{"{pixels}", "UCUM", "pixels"};
    const Code millilitre{"ml", "UCUM", "milliliter"};
    const auto derived = [&](const Code& how) { return Term{valueTermOf(layer).name, valueTermOf(layer).unit, how}; };
    switch (quantity) {
        case Quantity::Length:
            if (kind == AnnotationKind::Length || kind > AnnotationKind::Curve)
                return {{"410668003", "SCT", "Length"}, length};
            if (kind == AnnotationKind::Path || kind == AnnotationKind::Curve)
                return {{"121211", "DCM", "Path length"}, length};
            return {{"103339001", "SCT", "Long axis"}, length};
        case Quantity::SecondLength:
            return {{"410668003", "SCT", "Length"}, length};
        case Quantity::Ratio:
            return {{"RATIO", kOwnScheme, "Ratio of the lengths"}, {"1", "UCUM", "no units"}};
        case Quantity::LeastLumen:
            return {{"LEASTLUMEN", kOwnScheme, "Least lumen diameter"}, length};
        case Quantity::ReferenceLumen:
            return {{"REFERENCELUMEN", kOwnScheme, "Reference lumen diameter"}, length};
        case Quantity::DiameterStenosis:
            return {{"408715008", "SCT", "Lumen Diameter Stenosis"}, {"%", "UCUM", "percent"}};
        case Quantity::AreaStenosis:
            return {{"408714007", "SCT", "Lumen Area Stenosis"}, {"%", "UCUM", "percent"}};
        case Quantity::ShortAxis:
            return {{"103340004", "SCT", "Short axis"}, length};
        case Quantity::Diameter:
            return {{"81827009", "SCT", "Diameter"}, length};
        case Quantity::Angle:
            return {
                kind == AnnotationKind::Cobb ? Code{"285285000", "SCT", "Cobb angle"} : Code{"110859", "DCM", "Angle"},
                {"deg", "UCUM", "degree"}};
        case Quantity::Area:
            return {{"42798000", "SCT", "Area"}, hasSpacing ? Code{"mm2", "UCUM", "square millimeter"} : length};
        case Quantity::Volume:
            return {{"118565006", "SCT", "Volume"}, millilitre};
        case Quantity::Voxels:
            return {{"VOXELS", kOwnScheme, "Number of voxels"}, {"{voxels}", "UCUM", "voxels"}};
        case Quantity::Value:
            break;
        case Quantity::Mean:
            return derived({"373098007", "SCT", "Mean"});
        case Quantity::StandardDeviation:
            return derived({"386136009", "SCT", "Standard Deviation"});
        case Quantity::Minimum:
            return derived({"255605001", "SCT", "Minimum"});
        case Quantity::Maximum:
            return derived({"56851009", "SCT", "Maximum"});
        case Quantity::Peak:
            return derived({"126031", "DCM", "Peak Value Within ROI"});
        case Quantity::ThresholdPercent:
            return {FindingCodes{}.threshold, {"%", "UCUM", "percent"}};
        case Quantity::ThresholdVolume:
            return {{"THRESHOLDVOLUME", kOwnScheme, "Volume above the threshold"}, millilitre};
        case Quantity::ThresholdMean:
            return derived({"THRESHOLDMEAN", kOwnScheme, "Mean above the threshold"});
    }
    return valueTermOf(layer);
}

}  // namespace trivox::dicom
