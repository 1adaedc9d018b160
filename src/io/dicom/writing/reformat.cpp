#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include "core/text.h"
#include "io/dicom/header.h"
#include "io/dicom/writing/objects.h"
#include "io/dicom/writing/origin.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/slicing.h"

namespace trivox::dicom {
namespace {

/// From values to 16 bits. The intercept is 0, which PET requires and MR expects.
struct Quantisation {
    double slope = 1;
    bool isSigned = false;

    /// Whole numbers, such as Hounsfield units, stay whole.
    static Quantisation of(const Volume& values, double scale, const Volume& source) {
        const Vec2 range = Vec2(values.histogram().minimum(), values.histogram().maximum()) * scale;
        const bool isSigned = range[0] < 0;
        const double finest = std::max(-range[0], range[1]) / (isSigned ? 32767 : 65535);
        const Rescale& own = source.rescale();
        const bool isWhole = scale == 1 && source.voxels().type() != VoxelType::Float32 && own.slope == 1 &&
                             own.intercept == std::round(own.intercept);
        return {finest == 0 || (isWhole && finest <= 1) ? 1 : roundedToDigits(finest * 1.0001, finest, 6), isSigned};
    }
};

std::string descriptionOf(const Layer& layer, const Reformat& reformat) {
    const DisplaySet& source = *layer.displaySet;
    if (source.map && reformat.volume == layer.volume)
        return source.isNamedAfterFile ? "Calculated map" : source.description;
    const Vec3 normal = reformat.volume->geometry().grid().normalOf(2);
    std::string text = "Cross-sections";
    if (reformat.isPlaced)
        text = !source.hasOrientation                            ? "Reformatted"
               : std::abs(normal[dominantAxis(normal)]) > 0.9999 ? nameOf(orientationOf(normal))
                                                                 : "Oblique";
    if (reformat.slab.thicknessMm > 0)
        text += fmt::format(" {} {} mm", kSlabModeLabels[static_cast<std::size_t>(reformat.slab.mode)],
                            formatNumber(reformat.slab.thicknessMm, 3));
    if (reformat.registeredTo != nullptr) text += ", registered";
    if (isAcrossGaps(layer)) text += ", interpolated";
    return source.isNamedAfterFile ? text : text + " of " + source.description;
}

void putDerivation(const Item& item, const Slab& slab) {
    const std::array<Code, 3> projections{{{"113078", "DCM", "Maximum intensity projection"},
                                           {"113079", "DCM", "Minimum intensity projection"},
                                           {"113049", "DCM", "Pixel by pixel mean"}}};
    item.addCode(DCM_DerivationCodeSequence, {"113072", "DCM", "Multiplanar reformatting"});
    if (slab.thicknessMm > 0)
        item.addCode(DCM_DerivationCodeSequence, projections[static_cast<std::size_t>(slab.mode)]);
}

void putCt(const Item& item, const Attributes& source) {
    item.copy(DCM_KVP, source, true);
    item.put(DCM_AcquisitionNumber, "");
}

void putMr(const Item& item, const Attributes& source) {
    item.put(DCM_ScanningSequence, "RM");
    item.put(DCM_SequenceVariant, "NONE");
    for (const DcmTagKey& tag : {DCM_ScanningSequence, DCM_SequenceVariant, DCM_MagneticFieldStrength, DCM_FlipAngle})
        item.copy(tag, source, false);
    for (const DcmTagKey& tag : {DCM_MRAcquisitionType, DCM_RepetitionTime, DCM_EchoTime, DCM_EchoTrainLength})
        item.copy(tag, source, true);
    if (source.text(DCM_ScanningSequence).find("IR") != std::string::npos) item.copy(DCM_InversionTime, source, true);
    item.put(DCM_ScanOptions, "");
}

/// Dose and times are left out: with the new series' time, a viewer would work a wrong SUV out of them.
void putPet(const Item& item, const Attributes& source, bool isSuv, int slice, int sliceCount) {
    item.put(DCM_Units, isSuv ? "GML" : "NONE");
    if (isSuv) item.put(DCM_SUVType, "BW");
    if (!isSuv) item.copy(DCM_Units, source, false);
    if (!isSuv) item.copy(DCM_SUVType, source, false);
    item.put(DCM_CountsSource, "EMISSION");
    item.put(DCM_SeriesType, "STATIC\\IMAGE");
    item.put(DCM_NumberOfSlices, std::to_string(sliceCount));
    item.put(DCM_ImageIndex, std::to_string(slice + 1));
    item.copy(DCM_CorrectedImage, source, true);
    const bool isCorrected = source.text(DCM_DecayCorrection) != "NONE";
    item.put(DCM_DecayCorrection, isCorrected ? "START" : "NONE");
    item.copy(DCM_DecayCorrection, source, false);
    if (isCorrected) item.put(DCM_DecayFactor, "1");
    item.put(DCM_FrameReferenceTime, "0");
    for (const DcmTagKey& tag : {DCM_CollimatorType, DCM_AcquisitionDate, DCM_AcquisitionTime, DCM_ActualFrameDuration})
        item.put(tag, "");
    for (const DcmTagKey& tag : {DCM_RadiopharmaceuticalInformationSequence, DCM_PatientOrientationCodeSequence,
                                 DCM_PatientGantryRelationshipCodeSequence})
        item.putEmptySequence(tag);
}

void putPlane(const Item& item, const Grid& grid, int slice) {
    const Vec3 right = glm::normalize(grid.patientFromVoxel.linear[0]);
    const Vec3 down = glm::normalize(grid.patientFromVoxel.linear[1]);
    item.putVector(DCM_ImagePositionPatient, grid.patientFromVoxel({0, 0, 1.0 * slice}).vec());
    item.putNumbers(DCM_ImageOrientationPatient, {right.x, right.y, right.z, down.x, down.y, down.z});
}

/// PS3.3 10.7.1: a spacing that equals the nominal one is not calibrated.
void putScale(const Item& item, const Calibration& calibration, const Vec3& spacingMm) {
    if (calibration.scale == Scale::Detector) {
        for (const DcmTagKey& tag : {DCM_ImagerPixelSpacing, DCM_NominalScannedPixelSpacing})
            item.putNumbers(tag, {spacingMm.y, spacingMm.x});
    } else if (calibration.scale != Scale::Patient) {
        item.put(DCM_PixelSpacingCalibrationType, calibration.scale == Scale::Corrected ? "GEOMETRY" : "FIDUCIAL");
        item.putText(DCM_PixelSpacingCalibrationDescription,
                     calibration.scale == Scale::Corrected ? calibration.caveat() : calibration.caption());
    }
}

void putPixels(const Item& item, const Volume& volume, int slice, double scale, const Quantisation& stored) {
    const Index3 size = volume.geometry().size();
    item.putPixelFormat(size.x, size.y, 16, false, stored.isSigned);
    auto word = item.putPixelWords(static_cast<std::size_t>(size.x) * size.y).begin();
    for (int j = 0; j < size.y; ++j) {
        for (int i = 0; i < size.x; ++i)
            *word++ = static_cast<std::uint16_t>(std::lrint(volume.valueAt({i, j, slice}) * scale / stored.slope));
    }
}

std::string imageTypeOf(const DisplaySet& source) {
    if (!source.map) return "REFORMATTED";
    return std::array{
        "ADC", "DIFFUSION MAP", "SUBTRACTION", "OTHER", "OTHER", "OTHER", "OTHER"}[static_cast<std::size_t>(
        source.map->kind)];
}

const char* sopClassOf(const std::string& modality) {
    if (modality == "CT") return UID_CTImageStorage;
    if (modality == "MR") return UID_MRImageStorage;
    return modality == "PT" ? UID_PositronEmissionTomographyImageStorage : UID_SecondaryCaptureImageStorage;
}

}  // namespace

void writeReformat(const Layer& layer, const Reformat& reformat, Export& into, Job& job) {
    const Origin origin(layer, into);
    const DisplaySet& source = origin.displaySet();
    const Attributes header = origin.header();
    const Grid& grid = reformat.volume->geometry().grid();
    const Vec3 spacingMm = grid.spacingMm();
    const bool isPlaced = reformat.isPlaced && origin.isPlaced();
    const std::string kind = isPlaced && !source.isColour ? source.modality : "";
    const std::string_view sopClass = sopClassOf(kind);
    const bool isCapture = sopClass == UID_SecondaryCaptureImageStorage;
    const double scale = shownScaleOf(layer);
    const Quantisation stored = Quantisation::of(*reformat.volume, scale, *layer.volume);
    if (suvFactorOf(layer)) into.warn("The series holds body-weight SUV, as the views show it.");

    NewSeries series(origin, into, "reformat", isCapture ? "OT" : kind, descriptionOf(layer, reformat));
    const std::string derivation =
        joined({isAcrossGaps(layer) ? kInterpolatedDerivation : "", layer.typedWeightKg ? "SUV by a typed weight." : "",
                reformat.registeredTo != nullptr ? "Rigidly registered." : "",
                source.map ? fmt::format("Calculated: {}{}.",
                                         MapRecipe::kKindLabels[static_cast<std::size_t>(source.map->kind)],
                                         source.map->correctsMotion ? ", from warped frames" : "")
                           : ""},
               " ");
    std::string frameOfReferenceUid = origin.frameOfReferenceUid();
    if (const LoadedSeries* fixed = reformat.registeredTo)
        frameOfReferenceUid =
            areOfDifferentPatients(source, *fixed->displaySet) ? newUid() : Origin(*fixed, into).frameOfReferenceUid();
    job.beginStage("Writing DICOM", grid.size.z);
    for (int slice = 0; slice < grid.size.z; ++slice, job.advance()) {
        const Item item = series.begin(sopClass.data());
        // PET admits no SECONDARY.
        series.putImageModules(item, kind == "PT" ? "DERIVED\\PRIMARY" : "DERIVED\\SECONDARY\\" + imageTypeOf(source));
        series.putBurnedIn(item, {&origin, 1}, false);
        if (!source.map || reformat.volume != layer.volume) putDerivation(item, reformat.slab);
        if (!derivation.empty()) item.putText(DCM_DerivationDescription, derivation);
        if (source.hasSpacing) {
            item.putNumbers(DCM_PixelSpacing, {spacingMm.y, spacingMm.x});
            item.putNumbers(DCM_SliceThickness,
                            {reformat.slab.thicknessMm > 0 ? reformat.slab.thicknessMm : spacingMm.z});
            item.putNumbers(DCM_SpacingBetweenSlices, {spacingMm.z});
            putScale(item, source.calibration, spacingMm);
        }
        if (isPlaced) series.putFrameOfReference(item);
        if (isPlaced) item.put(DCM_FrameOfReferenceUID, frameOfReferenceUid);
        if (isPlaced) putPlane(item, grid, slice);
        if (isCapture) item.put(DCM_PatientOrientation, reformat.orientation);
        if (kind == "CT" || kind == "MR") item.copy(DCM_PatientPosition, header, true);
        if (kind == "CT") putCt(item, header);
        if (kind == "MR") putMr(item, header);
        if (kind == "PT") putPet(item, header, suvFactorOf(layer).has_value(), slice, grid.size.z);
        if (isCapture) item.put(DCM_ConversionType, "WSD");
        if (kind != "MR" || stored.slope != 1 || source.map) {
            item.put(DCM_RescaleIntercept, "0");
            item.putNumbers(DCM_RescaleSlope, {stored.slope});
            if (kind != "PT") item.putText(DCM_RescaleType, shownUnitsOf(layer).empty() ? "US" : shownUnitsOf(layer));
        }
        const Window window = layer.slicePresentation.window.remapped(scale, 0);
        item.putNumbers(DCM_WindowCenter, {window.level});
        item.putNumbers(DCM_WindowWidth, {window.width});
        item.put(DCM_VOILUTFunction, window.width < 100 ? "LINEAR_EXACT" : "LINEAR");
        putPixels(item, *reformat.volume, slice, scale, stored);
        if (source.isShownInverted && kind != "PT") item.put(DCM_PhotometricInterpretation, "MONOCHROME1");
        series.end();
    }
}

}  // namespace trivox::dicom
