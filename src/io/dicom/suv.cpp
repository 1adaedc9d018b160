#include "io/dicom/suv.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numbers>

#include "core/text.h"
#include "io/dicom/data_set.h"
#include "study/display_set.h"

namespace trivox::dicom {
namespace {

constexpr double kDayS = 86400;

struct Obstacle : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// HHMMSS.FFFFFF, of which the end may be missing; old files have colons.
std::optional<double> secondsOfDay(std::string time) {
    std::erase(time, ':');
    if (time.size() < 2) return std::nullopt;
    time.resize(std::max<std::size_t>(time.size(), 6), '0');
    const auto hours = parseNumber(time.substr(0, 2));
    const auto minutes = parseNumber(time.substr(2, 2));
    const auto seconds = parseNumber(time.substr(4));
    if (!hours || !minutes || !seconds) return std::nullopt;
    return 3600 * *hours + 60 * *minutes + *seconds;
}

std::optional<double> momentOf(const std::string& date, const std::string& time) {
    const double digits = parseNumber(date).value_or(-1);
    const auto seconds = secondsOfDay(time);
    if (date.size() != 8 || !seconds || digits < 0 || digits > 1e8) return std::nullopt;
    const auto number = static_cast<int>(digits);
    const std::chrono::year_month_day day = std::chrono::year(number / 10000) / (number / 100 % 100) / (number % 100);
    if (!day.ok()) return std::nullopt;
    return kDayS * static_cast<double>(std::chrono::sys_days(day).time_since_epoch().count()) + *seconds;
}

/// A time zone is dropped: the times that it is compared with are the scanner's local ones.
std::optional<double> momentOf(const std::string& dateTime) {
    if (dateTime.size() < 10) return std::nullopt;
    return momentOf(dateTime.substr(0, 8), dateTime.substr(8, dateTime.find_first_of("+-", 8) - 8));
}

double plausible(const std::optional<double>& value, const char* name, double lowest, double highest,
                 const char* unit) {
    if (!value || *value == 0) throw Obstacle(fmt::format("{} is missing", name));
    if (*value < lowest || *value > highest) throw Obstacle(fmt::format("{} is implausible as {}", name, unit));
    return *value;
}

double weightKgOf(const PetFacts& pet) {
    return plausible(pet.weightKg, "the patient's weight", SuvInputs::kLeastKg, SuvInputs::kMostKg, "kilograms");
}

/// When a frame's count rate equals its mean over the frame, from the frame's start.
double meanActivityS(const PetFacts& pet, double decayPerS) {
    const double decay = decayPerS * pet.frameDurationS.value_or(0);
    return decay > 1e-9 ? std::log(decay / -std::expm1(-decay)) / decayPerS : 0;
}

/// The moment that the pixels' activity is corrected to, with DecayCorrection START.
double scanStartOf(const std::vector<PetFacts>& files, double decayPerS) {
    const PetFacts& first =
        *std::ranges::min_element(files, {}, [](const PetFacts& pet) { return pet.acquiredAt.value_or(INFINITY); });
    if (first.vendorReferenceAt) return *first.vendorReferenceAt;
    // Post-processing moves the series time to after the scan.
    if (first.seriesAt && (!first.acquiredAt || *first.seriesAt < *first.acquiredAt + 1)) return *first.seriesAt;
    if (!first.acquiredAt) throw Obstacle("the series time and the acquisition time are missing");
    if (!first.frameReferenceS || !first.frameDurationS) return *first.acquiredAt;
    return *first.acquiredAt + meanActivityS(first, decayPerS) - *first.frameReferenceS;
}

/// From the injection to the moment that the pixels hold; with DecayCorrection ADMIN, to the scan's start.
double uptakeSecondsOf(const std::vector<PetFacts>& files) {
    const PetFacts& pet = files[0];
    const double halfLifeS = plausible(pet.halfLifeS, "the half-life", 30, 1e8, "seconds");
    const double decayPerS = std::numbers::ln2 / halfLifeS;
    double referenceAt = 0;
    if (pet.decayCorrection == "START" || pet.decayCorrection == "ADMIN") {
        referenceAt = scanStartOf(files, decayPerS);
    } else if (pet.decayCorrection != "NONE") {
        throw Obstacle("the file does not say to which time its decay is corrected");
    } else if (pet.acquiredAt &&
               std::ranges::all_of(files, [&](const PetFacts& other) { return other.acquiredAt == pet.acquiredAt; })) {
        referenceAt = *pet.acquiredAt + meanActivityS(pet, decayPerS);
    } else {
        throw Obstacle("decay is not corrected, and the slices have no common acquisition time");
    }

    // Anonymisers often shift one date and not the other, so a date that cannot be right gives way to the time of day.
    const auto timeOfDay = pet.injectedAt ? std::fmod(*pet.injectedAt, kDayS) : pet.injectedAtTimeOfDay;
    if (!timeOfDay) throw Obstacle("the injection time is missing");
    constexpr double kEarliestStartS = -600;  // A dynamic scan starts before the injection.
    const auto isPossible = [&](double uptakeS) { return uptakeS >= kEarliestStartS && uptakeS < 7 * halfLifeS; };
    double uptakeS = referenceAt - pet.injectedAt.value_or(INFINITY);
    if (!isPossible(uptakeS)) {
        if (halfLifeS > kDayS / 4)
            throw Obstacle("the injection date is missing or implausible, and the tracer lives for days");
        uptakeS =
            std::fmod(std::fmod(referenceAt - *timeOfDay - kEarliestStartS, kDayS) + kDayS, kDayS) + kEarliestStartS;
    }
    if (!isPossible(uptakeS))
        throw Obstacle(fmt::format("the time from injection to scan, {:.0f} minutes, is implausible", uptakeS / 60));
    return uptakeS;
}

double doseAtReferenceBq(const std::vector<PetFacts>& files) {
    const PetFacts& pet = files[0];
    const double doseBq = plausible(pet.doseBq, "the injected dose", 5e4, 5e10, "becquerels");
    return pet.decayCorrection == "ADMIN" ? doseBq
                                          : doseBq * std::exp2(-uptakeSecondsOf(files) / pet.halfLifeS.value_or(1));
}

/// From an SUV that is normalised to something else (PS3.16 CID 85).
double factorFromOtherSuv(const PetFacts& pet) {
    const std::string type = pet.suvType.empty() ? (pet.units == "CM2ML" ? "BSA" : "BW") : pet.suvType;
    if (type == "BW") return 1;
    const double kg = weightKgOf(pet);
    const double cm = 100 * plausible(pet.heightM, "the patient's height", 0.2, 2.8, "metres");
    if (type == "BSA") return 1000 * kg / (71.84 * std::pow(kg, 0.425) * std::pow(cm, 0.725));
    if (pet.sex != "M" && pet.sex != "F") throw Obstacle("the patient's sex is missing");
    const bool isMale = pet.sex == "M";
    double massKg = 0;
    if (type == "LBM" || type == "LBMJAMES128")
        massKg = (isMale ? 1.10 : 1.07) * kg - (isMale ? (type == "LBM" ? 120 : 128) : 148) * std::pow(kg / cm, 2);
    if (type == "LBMJANMA")
        massKg = 9270 * kg / ((isMale ? 6680 : 8780) + (isMale ? 216 : 244) * kg / std::pow(cm / 100, 2));
    if (type == "IBW") massKg = isMale ? 48 + 1.06 * (cm - 152) : 45.5 + 0.91 * (cm - 152);
    if (massKg <= 0) throw Obstacle("its kind of SUV cannot be converted");
    return kg / massKg;
}

double factorOf(const std::vector<PetFacts>& files, const std::optional<double>& typedKg) {
    PetFacts pet = files[0];
    const auto agrees = [&](const PetFacts& other) {
        return std::tie(other.units, other.weightKg, other.doseBq, other.philipsSuvScale, other.philipsActivityScale) ==
               std::tie(pet.units, pet.weightKg, pet.doseBq, pet.philipsSuvScale, pet.philipsActivityScale);
    };
    if (!std::ranges::all_of(files, agrees)) throw Obstacle("the slices disagree on units, weight or dose");
    // An SUV that the scanner worked out holds the file's weight already.
    const double reweighing = typedKg && pet.weightKg > 0 ? *typedKg / *pet.weightKg : 1;
    if (typedKg && !(pet.weightKg > 0)) pet.weightKg = typedKg;
    if (pet.units == "GML" || pet.units == "CM2ML") return reweighing * factorFromOtherSuv(pet);
    if (!pet.corrections.empty() && pet.corrections.find("ATTN") == std::string::npos)
        throw Obstacle("the images are not corrected for attenuation");
    if (pet.units == "CNTS" && pet.philipsSuvScale > 0) return reweighing * *pet.philipsSuvScale;
    const auto bqPerMl = pet.units == "BQML" ? 1 : (pet.units == "CNTS" ? pet.philipsActivityScale : std::nullopt);
    if (!(bqPerMl > 0))
        throw Obstacle(pet.units.empty() ? "the units are missing" : "the units are not an activity concentration");
    if (typedKg) pet.weightKg = typedKg;
    const double grams = 1000 * weightKgOf(pet);
    return *bqPerMl * grams / doseAtReferenceBq(files);
}

}  // namespace

PetFacts PetFacts::of(const Attributes& data) {
    const Attributes tracer = data.firstItem(DCM_RadiopharmaceuticalInformationSequence);
    const auto seconds = [&](const DcmTagKey& tag) {
        return data.number(tag) ? std::optional(data.number(tag).value_or(0) / 1000) : std::nullopt;
    };
    PetFacts pet;
    pet.units = data.text(DCM_Units);
    pet.suvType = data.text(DCM_SUVType);
    pet.decayCorrection = data.text(DCM_DecayCorrection);
    pet.corrections = data.text(DCM_CorrectedImage);
    pet.sex = data.text(DCM_PatientSex);
    pet.weightKg = data.number(DCM_PatientWeight);
    pet.heightM = data.number(DCM_PatientSize);
    pet.doseBq = tracer.number(DCM_RadionuclideTotalDose);
    pet.halfLifeS = tracer.number(DCM_RadionuclideHalfLife);
    pet.injectedAt = momentOf(tracer.text(DCM_RadiopharmaceuticalStartDateTime));
    pet.injectedAtTimeOfDay = secondsOfDay(tracer.text(DCM_RadiopharmaceuticalStartTime));
    const std::string date = data.text(data.has(DCM_SeriesDate) ? DCM_SeriesDate : DCM_StudyDate);
    pet.seriesAt = momentOf(date, data.text(DCM_SeriesTime));
    pet.acquiredAt =
        momentOf(data.has(DCM_AcquisitionDate) ? data.text(DCM_AcquisitionDate) : date, data.text(DCM_AcquisitionTime));
    pet.vendorReferenceAt = momentOf(data.text(data.privateTag(0x0009, 0x0D, "GEMS_PETD_01")));
    if (!pet.vendorReferenceAt)
        pet.vendorReferenceAt = momentOf(data.text(data.privateTag(0x0071, 0x22, "SIEMENS MED PT")));
    pet.frameReferenceS = seconds(DCM_FrameReferenceTime);
    pet.frameDurationS = seconds(DCM_ActualFrameDuration);
    pet.philipsSuvScale = data.number(data.privateTag(0x7053, 0x00, "Philips PET Private Group"));
    pet.philipsActivityScale = data.number(data.privateTag(0x7053, 0x09, "Philips PET Private Group"));

    // Enhanced PET names its reference outright, gives the dose in megabecquerels, and its units in a value mapping.
    if (data.has(DCM_DecayCorrectionDateTime) && pet.decayCorrection.empty()) {
        pet.decayCorrection = "START";
        pet.vendorReferenceAt = momentOf(data.text(DCM_DecayCorrectionDateTime));
        if (pet.doseBq < 5e4) pet.doseBq = pet.doseBq.value_or(0) * 1e6;
        for (const DcmTagKey& groups : {DCM_SharedFunctionalGroupsSequence, DCM_PerFrameFunctionalGroupsSequence}) {
            if (data.firstItem(groups)
                    .firstItem(DCM_RealWorldValueMappingSequence)
                    .firstItem(DCM_MeasurementUnitsCodeSequence)
                    .text(DCM_CodeValue) == "Bq/ml")
                pet.units = "BQML";
        }
    }
    return pet;
}

SuvInputs suvInputsOf(std::vector<PetFacts> files) {
    const PetFacts& pet = files[0];
    SuvInputs inputs{pet.weightKg > 0 ? pet.weightKg : std::nullopt,
                     pet.doseBq,
                     pet.halfLifeS,
                     std::nullopt,
                     printable(pet.decayCorrection),
                     {}};
    try {
        inputs.uptakeS = uptakeSecondsOf(files);
    } catch (const Obstacle&) {
        inputs.uptakeS.reset();  // `factorFor` says why, where it matters.
    }
    inputs.factorFor = [all = std::make_shared<const std::vector<PetFacts>>(std::move(files))](
                           std::optional<double> weightKg) -> std::variant<double, std::string> {
        try {
            return factorOf(*all, weightKg);
        } catch (const Obstacle& obstacle) {
            return obstacle.what();
        }
    };
    return inputs;
}

}  // namespace trivox::dicom
