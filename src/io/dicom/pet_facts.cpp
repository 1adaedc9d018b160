#include "io/dicom/pet_facts.h"

#include <fmt/core.h>

#include <map>

#include "core/text.h"
#include "io/dicom/clock.h"

namespace trivox::dicom {
namespace {

void readInjection(const Attributes& data, const ScannerClock& clock, bool isEnhanced, PetFacts& pet) {
    const Attributes tracer = data.firstItem(DCM_RadiopharmaceuticalInformationSequence);
    pet.halfLifeS = tracer.number(DCM_RadionuclideHalfLife);
    pet.doseBq = tracer.number(DCM_RadionuclideTotalDose);
    // Enhanced PET gives megabecquerels. Elsewhere, up to 40 could be millicuries, and from 5000 kilobecquerels.
    if (isEnhanced ? pet.doseBq < 5e4 : pet.doseBq > 40 && pet.doseBq < 5000) {
        if (!isEnhanced)
            pet.assumptions.push_back(
                fmt::format("The injected dose of {} is taken as megabecquerels.", formatNumber(*pet.doseBq)));
        pet.doseBq = pet.doseBq.value_or(0) * 1e6;
    }
    const std::string dateTime = tracer.text(DCM_RadiopharmaceuticalStartDateTime);
    pet.injectedAt = clock.moment(dateTime);
    pet.injectedAtTimeOfDay = secondsOfDay(tracer.text(DCM_RadiopharmaceuticalStartTime));
    if (!pet.injectedAt || clock.canConvert(dateTime)) return;
    if (pet.injectedAtTimeOfDay) {
        // That is on the scanner's clock, and at most a zone away.
        *pet.injectedAt += std::remainder(*pet.injectedAtTimeOfDay - *pet.injectedAt, kDayS);
    } else {
        pet.assumptions.emplace_back(
            "The injection time has a time zone and the scan has none; they are taken to be in one.");
    }
}

/// Enhanced PET names its kind of SUV in the units of a value mapping (PS3.16 CID 85).
void readMappedUnits(const FunctionalGroups& groups, PetFacts& pet) {
    static const std::map<std::string, std::string> suvTypes{
        {"bw", "BW"},   {"lbm", "LBM"}, {"lbm(james128)", "LBMJAMES128"},
        {"ibw", "IBW"}, {"bsa", "BSA"}, {"lbm(janma)", "LBMJANMA"}};
    for (const Attributes& mapping : groups.items(DCM_RealWorldValueMappingSequence)) {
        const std::string code = lowerCase(mapping.firstItem(DCM_MeasurementUnitsCodeSequence).text(DCM_CodeValue));
        const std::size_t at = code.find("{suv");
        if (code == "bq/ml") pet.units = "BQML";
        if (at == std::string::npos || pet.units == "BQML" || pet.units == "GML" || pet.units == "CM2ML") continue;
        const std::string type = code.substr(at + 4, code.find('}') - at - 4);
        pet.suvType = suvTypes.contains(type) ? suvTypes.at(type) : type;
        pet.units = pet.suvType == "BSA" ? "CM2ML" : "GML";
    }
}

}  // namespace

PetFacts PetFacts::of(const Attributes& data) {
    const ScannerClock clock(data);
    const FunctionalGroups groups = FunctionalGroups::ofFirstFrame(data);
    const auto seconds = [](const std::optional<double>& ms) { return ms ? std::optional(*ms / 1000) : std::nullopt; };
    PetFacts pet;
    pet.units = data.text(DCM_Units);
    pet.suvType = data.text(DCM_SUVType);
    readMappedUnits(groups, pet);
    pet.decayCorrection = data.text(DCM_DecayCorrection);
    pet.isAttenuationCorrected =
        data.text(DCM_AttenuationCorrected) != "NO" &&
        (!data.has(DCM_CorrectedImage) || data.text(DCM_CorrectedImage).find("ATTN") != std::string::npos);
    pet.sex = data.text(DCM_PatientSex);
    pet.weightKg = data.number(DCM_PatientWeight);
    pet.heightM = data.number(DCM_PatientSize);
    pet.seriesAt = clock.seriesStart();
    pet.acquiredAt = clock.acquisitionStart(groups);
    pet.vendorReferenceAt = clock.moment(data.text(data.vendorTag({0x0009, 0x0D, "GEMS_PETD_01", "GE"})));
    if (!pet.vendorReferenceAt)
        pet.vendorReferenceAt = clock.moment(data.text(data.vendorTag({0x0071, 0x22, "SIEMENS MED PT", "SIEMENS"})));
    pet.frameReferenceS = seconds(data.number(DCM_FrameReferenceTime));
    pet.frameDurationS =
        seconds(groups.own.exists() ? groups.number(DCM_FrameContentSequence, DCM_FrameAcquisitionDuration)
                                    : data.number(DCM_ActualFrameDuration));

    pet.philipsSuvScale = data.number(data.vendorTag({0x7053, 0x00, "Philips PET Private Group", "Philips"}));
    pet.philipsActivityScale = data.number(data.vendorTag({0x7053, 0x09, "Philips PET Private Group", "Philips"}));
    if (pet.units == "CNTS" && (pet.philipsSuvScale > 0 || pet.philipsActivityScale > 0) && !data.has({0x7053, 0x0010}))
        pet.assumptions.emplace_back("A private attribute without its creator is taken as Philips' scale factor.");

    const bool isEnhanced =
        pet.decayCorrection.empty() && (data.has(DCM_DecayCorrectionDateTime) || data.has(DCM_DecayCorrected));
    if (isEnhanced) {
        pet.vendorReferenceAt = clock.moment(data.text(DCM_DecayCorrectionDateTime));
        pet.decayCorrection = data.text(DCM_DecayCorrected) == "NO" ? "NONE" : (pet.vendorReferenceAt ? "START" : "");
    }
    readInjection(data, clock, isEnhanced, pet);
    return pet;
}

}  // namespace trivox::dicom
