#include "io/dicom/suv.h"

#include <fmt/core.h>

#include <algorithm>

#include <cmath>
#include <numbers>

#include "core/space.h"
#include "core/text.h"
#include "io/dicom/clock.h"

namespace trivox::dicom {
namespace {

struct Obstacle : std::runtime_error {
    explicit Obstacle(const std::string& reason, bool isAboutWeight = false)
        : std::runtime_error(reason), isWeight(isAboutWeight) {}

    bool isWeight;
};

double plausible(const std::optional<double>& value, const char* name, double lowest, double highest,
                 const char* unit) {
    if (!value || *value == 0) throw Obstacle(fmt::format("{} is missing", name));
    if (*value < lowest || *value > highest) throw Obstacle(fmt::format("{} is implausible as {}", name, unit));
    return *value;
}

double weightKgOf(const PetFacts& pet) try {
    return plausible(pet.weightKg, "the patient's weight", SuvInputs::kLeastKg, SuvInputs::kMostKg, "kilograms");
} catch (const Obstacle& obstacle) {
    throw Obstacle(obstacle.what(), true);
}

/// When a frame's count rate equals its mean over the frame, from the frame's start.
double meanActivityS(double durationS, double decayPerS) {
    const double decay = decayPerS * durationS;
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
    return *first.acquiredAt + meanActivityS(*first.frameDurationS, decayPerS) - *first.frameReferenceS;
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
    } else if (const auto correction = DecayCorrection::of(files)) {
        referenceAt = correction->referenceAt;
    } else {
        throw Obstacle("decay is not corrected, and the acquisition time is missing");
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
    const double cm = 100 * plausible(pet.heightM, "the patient's height", 0.2, 2.8, "metres");
    const double kg = weightKgOf(pet);
    if (type == "BSA") return 1000 * kg / (71.84 * std::pow(kg, 0.425) * std::pow(cm, 0.725));
    if (pet.sex != "M" && pet.sex != "F" && pet.sex != "O") throw Obstacle("the patient's sex is missing");
    Vec2 massKg(0);  // Of a man, and of a woman.
    if (type == "LBM" || type == "LBMJAMES128")
        massKg = Vec2(1.10, 1.07) * kg - Vec2(type == "LBM" ? 120 : 128, 148) * std::pow(kg / cm, 2);
    if (type == "LBMJANMA") massKg = 9270 * kg / (Vec2(6680, 8780) + Vec2(216, 244) * kg / std::pow(cm / 100, 2));
    if (type == "IBW") massKg = Vec2(48, 45.5) + Vec2(1.06, 0.91) * (cm - 152);
    const double ownKg = pet.sex == "O" ? (massKg[0] + massKg[1]) / 2 : massKg[pet.sex == "M" ? 0 : 1];
    if (ownKg <= 0) throw Obstacle("its kind of SUV cannot be converted");
    return kg / ownKg;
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
    if (!pet.isAttenuationCorrected) throw Obstacle("the images are not corrected for attenuation");
    if (pet.units == "GML" || pet.units == "CM2ML") return reweighing * factorFromOtherSuv(pet);
    if (pet.units == "CNTS" && pet.philipsSuvScale > 0) return reweighing * *pet.philipsSuvScale;
    const auto bqPerMl = pet.units == "BQML" ? 1 : (pet.units == "CNTS" ? pet.philipsActivityScale : std::nullopt);
    if (!(bqPerMl > 0))
        throw Obstacle(pet.units.empty() ? "the units are missing" : "the units are not an activity concentration");
    if (typedKg) pet.weightKg = typedKg;
    // The weight comes last, so that it is blamed only when typing one would help.
    const double doseBq = doseAtReferenceBq(files);
    return *bqPerMl * 1000 * weightKgOf(pet) / doseBq;
}

}  // namespace

std::optional<DecayCorrection> DecayCorrection::of(const std::vector<PetFacts>& files) {
    const auto isUncorrected = [](const PetFacts& pet) {
        return pet.decayCorrection == "NONE" && pet.acquiredAt && pet.halfLifeS >= 30 &&
               (pet.units == "BQML" || pet.units == "CNTS");
    };
    if (!std::ranges::all_of(files, isUncorrected)) return std::nullopt;
    DecayCorrection correction;
    correction.decayPerS_ = std::numbers::ln2 / *files[0].halfLifeS;
    const auto meanAt = [&](const PetFacts& pet) {
        return *pet.acquiredAt + meanActivityS(pet.frameDurationS.value_or(0), correction.decayPerS_);
    };
    const auto [first, last] = std::ranges::minmax_element(files, {}, meanAt);
    correction.referenceAt = meanAt(*first);
    // Dates that an anonymiser has shifted unequally.
    if (meanAt(*last) - meanAt(*first) > 7 * *files[0].halfLifeS) return std::nullopt;
    return correction;
}

double DecayCorrection::factorFor(double acquiredAt, double durationS) const {
    return std::exp(decayPerS_ * (acquiredAt + meanActivityS(durationS, decayPerS_) - referenceAt));
}

SuvInputs suvInputsOf(std::vector<PetFacts> files) {
    const PetFacts& pet = files[0];
    SuvInputs inputs{pet.weightKg > 0 ? pet.weightKg : std::nullopt,
                     pet.doseBq,
                     pet.halfLifeS,
                     std::nullopt,
                     printable(pet.decayCorrection),
                     pet.assumptions,
                     {}};
    if (const double cm = 100 * pet.heightM.value_or(0); cm >= SuvInputs::kLeastCm && cm <= SuvInputs::kMostCm)
        inputs.heightCm = cm;
    if (pet.sex == "O" && pet.units == "GML" && (pet.suvType.starts_with("LBM") || pet.suvType == "IBW"))
        inputs.assumptions.emplace_back(
            "The sex is given as other, so the SUV is converted by the mean of the masses for men and women.");
    try {
        inputs.uptakeS = uptakeSecondsOf(files);
    } catch (const Obstacle&) {
        inputs.uptakeS.reset();  // `factorFor` says why, where it matters.
    }
    inputs.factorFor = [all = std::make_shared<const std::vector<PetFacts>>(std::move(files))](
                           std::optional<double> weightKg) -> std::variant<double, SuvObstacle> {
        try {
            return factorOf(*all, weightKg);
        } catch (const Obstacle& obstacle) {
            return SuvObstacle{obstacle.what(), obstacle.isWeight};
        }
    };
    return inputs;
}

}  // namespace trivox::dicom
