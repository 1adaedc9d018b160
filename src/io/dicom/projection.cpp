#include "io/dicom/projection.h"

#include <fmt/core.h>

#include <map>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/images.h"

namespace trivox::dicom {
namespace {

std::vector<UltrasoundRegion> regionsOf(const Attributes& data, const PixelFormat& format) {
    constexpr int kCentimetres = 3;
    std::vector<UltrasoundRegion> regions;
    for (const Attributes& item : data.items(DCM_SequenceOfUltrasoundRegions)) {
        const Vec2 spacingMm = 10.0 * glm::abs(Vec2(item.number(DCM_PhysicalDeltaX).value_or(0),
                                                    item.number(DCM_PhysicalDeltaY).value_or(0)));
        const bool hasLengths = item.integer(DCM_PhysicalUnitsXDirection) == kCentimetres &&
                                item.integer(DCM_PhysicalUnitsYDirection) == kCentimetres &&
                                spacingMm.x * spacingMm.y > 0;
        const Vec2 first(item.integer(DCM_RegionLocationMinX0), item.integer(DCM_RegionLocationMinY0));
        const Vec2 last(item.integer(DCM_RegionLocationMaxX1, format.columns - 1),
                        item.integer(DCM_RegionLocationMaxY1, format.rows - 1));
        regions.push_back({glm::min(first, last), glm::max(first, last),
                           hasLengths ? std::optional(spacingMm) : std::nullopt,
                           (item.integer(DCM_RegionFlags) & 1) == 0});
    }
    return regions;
}

/// Whether one of two spacings is the other with fewer digits.
bool differByRounding(const Vec2& a, const Vec2& b) {
    const auto isRounding = [](double rounded, double exact) {
        double unit = 1;
        while (unit > 1e-9 && std::abs(std::remainder(rounded, unit)) > 1e-12) unit /= 10;
        return std::abs(rounded - exact) <= std::min(std::max(unit, 1e-3 * exact), 0.03 * exact);
    };
    return (isRounding(a.x, b.x) || isRounding(b.x, a.x)) && (isRounding(a.y, b.y) || isRounding(b.y, a.y));
}

/// PS3.3 10.7.1, and for the magnification IHE's Mammography Image profile.
std::optional<Vec2> projectionSpacingOf(const FunctionalGroups& groups, const std::optional<Vec2>& stated,
                                        DisplaySet& set) {
    const Attributes& data = groups.top;
    auto atDetector = spacingOf(groups.numbers(DCM_FramePixelDataPropertiesSequence, DCM_ImagerPixelSpacing));
    for (const DcmTagKey& tag : {DCM_NominalScannedPixelSpacing, DCM_ImagePlanePixelSpacing}) {
        if (!atDetector) atDetector = spacingOf(data.numbers(tag));
    }
    const bool isRadiograph =
        std::ranges::count(std::array{"CR", "DX", "MG", "XA", "RF", "IO", "PX", "RG"}, set.modality) > 0;
    const std::string type = data.text(DCM_PixelSpacingCalibrationType);
    // Tomosynthesis and rotational angiography give slices in the patient.
    const bool isSlice = stated && groups.own.has(DCM_PlanePositionSequence);
    if (isSlice || (!atDetector && (!stated || (!isRadiograph && type.empty())))) return stated;

    Calibration& calibration = set.calibration;
    const auto factor = groups.number(DCM_XRayGeometrySequence, DCM_EstimatedRadiographicMagnificationFactor);
    if (factor > 1 && factor <= 20) calibration.magnification = factor;
    if (stated && (!type.empty() || (atDetector && !differByRounding(*stated, *atDetector)))) {
        const bool isByFactor =
            atDetector && calibration.magnification && differByRounding(*stated, *atDetector / *factor);
        calibration.scale = type == "GEOMETRY" || (type.empty() && isByFactor) ? Scale::Corrected : Scale::Calibrated;
        if (atDetector && !isByFactor) calibration.magnification.reset();
        return stated;
    }
    if (const auto atObject =
            spacingOf(groups.numbers(DCM_ProjectionPixelCalibrationSequence, DCM_ObjectPixelSpacingInCenterOfBeam))) {
        calibration = {Scale::Corrected, std::nullopt, {}};
        return atObject;
    }
    // The factor refers to the detector's spacing; a Pixel Spacing by itself may hold it already.
    if (atDetector && calibration.magnification) {
        calibration.scale = Scale::Corrected;
        return *atDetector / *factor;
    }
    calibration = {Scale::Detector, std::nullopt, {}};
    return stated ? stated : atDetector;
}

/// The usual abbreviation of a coded view (PS3.16 CID 4010, 4014 and 4015), or else its meaning.
std::string viewNameOf(const Attributes& code, const std::string& characterSet) {
    static const std::map<std::string, std::string> abbreviations{{"craniocaudal", "CC"},
                                                                  {"mediolateraloblique", "MLO"},
                                                                  {"mediolateral", "ML"},
                                                                  {"lateromedial", "LM"},
                                                                  {"lateromedialoblique", "LMO"},
                                                                  {"caudocranial", "FB"},
                                                                  {"craniocaudalexaggeratedlaterally", "XCCL"},
                                                                  {"craniocaudalexaggeratedmedially", "XCCM"},
                                                                  {"anteroposterior", "AP"},
                                                                  {"posteroanterior", "PA"}};
    std::string meaning = decodeText(code.text(DCM_CodeMeaning), characterSet);
    std::string letters = lowerCase(meaning);
    std::erase_if(letters, [](char letter) { return letter < 'a' || letter > 'z'; });
    return abbreviations.contains(letters) ? abbreviations.at(letters) : meaning;
}

}  // namespace

void calibrate(const FunctionalGroups& groups, File& file) {
    DisplaySet& set = file.displaySet;
    const std::optional<Vec2> stated = file.images[0].spacingMm;
    std::vector<UltrasoundRegion> regions = regionsOf(groups.top, file.format);
    std::optional<Vec2> spacingMm;
    if (std::ranges::any_of(regions, [](const UltrasoundRegion& region) { return region.spacingMm.has_value(); }) ||
        (!regions.empty() && !file.images[0].placement)) {
        set.calibration.regions = std::move(regions);
        spacingMm = set.calibration.commonSpacingMm();
    } else {
        spacingMm = projectionSpacingOf(groups, stated, set);
    }
    for (ImageHeader& image : file.images) {
        if (!image.spacingMm || spacingMm != stated) image.spacingMm = spacingMm;
    }
    if (const auto aspect = spacingOf(groups.top.numbers(DCM_PixelAspectRatio)))
        file.pixelAspect = aspect->y / aspect->x;
}

void readSideAndView(const FunctionalGroups& groups, DisplaySet& displaySet) {
    const Attributes& data = groups.top;
    // The series' is the least specific.
    for (const std::string& side : {data.text(DCM_Laterality), data.text(DCM_ImageLaterality),
                                    groups.text(DCM_FrameAnatomySequence, DCM_FrameLaterality)}) {
        const bool isSide = side == "R" || side == "L" || side == "B";
        if (isSide || (side == "U" && displaySet.laterality.empty())) displaySet.laterality = side;
    }
    const std::string characterSet = data.text(DCM_SpecificCharacterSet);
    const Attributes code = data.firstItem(DCM_ViewCodeSequence);
    displaySet.viewPosition = decodeText(data.text(DCM_ViewPosition), characterSet);
    if (displaySet.viewPosition.empty()) displaySet.viewPosition = viewNameOf(code, characterSet);
    for (const Attributes& modifier : code.items(DCM_ViewModifierCodeSequence))
        displaySet.viewPosition =
            joined({displaySet.viewPosition, lowerCase(viewNameOf(modifier, characterSet))}, ", ");
}

}  // namespace trivox::dicom
