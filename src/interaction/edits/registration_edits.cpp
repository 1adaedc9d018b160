#include "interaction/edits/registration_edits.h"

#include <fmt/core.h>

#include "analysis/deformable.h"
#include "analysis/registration.h"
#include "core/text.h"
#include "scene/layout/comparison.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/survey.h"

namespace trivox {
namespace {

bool overlapWhereTheyLie(const Grid& a, const Grid& b) {
    const auto reaches = [](const Grid& own, const Grid& other) {
        return std::ranges::all_of(std::array{0, 1, 2}, [&](int axis) {
            const Plane plane{own.centre(), own.normalOf(axis)};
            return other.depthRangeMm(plane)[0] < own.depthRangeMm(plane)[1] &&
                   other.depthRangeMm(plane)[1] > own.depthRangeMm(plane)[0];
        });
    };
    return reaches(a, b) && reaches(b, a);
}

bool isCt(const LoadedSeries& series) {
    return looksLikeCt(*series.displaySet, *series.volume);
}

bool isOfTrunk(const LoadedSeries& series) {
    return isCt(series) && series.grid().radiusMm() > 150 &&
           surveyCt(*series.displaySet, *series.volume).part != CtSurvey::Part::Head;
}

/// Some fit is always the best. Parts of a body that do not overlap slide over each other as far as they must.
bool isChance(const RigidFit& fit, const LoadedSeries& fixed, const LoadedSeries& moving) {
    const bool overlap = overlapWhereTheyLie(fixed.grid(), moving.grid());
    if (!overlap && (fit.overlap < 0.35 || shareFrameOfReference(*fixed.displaySet, *moving.displaySet))) return true;
    return isCt(fixed) && isCt(moving) &&
           likenessOf(*fixed.volume, *moving.volume, fit.fixedFromMoving.inverse()) < 0.3;
}

}  // namespace

FoundRegistration registrationOf(const LoadedSeries& fixed, const LoadedSeries& moving, Registering how, Job& job) {
    const Rigid centred{Mat3(1), fixed.grid().centre() - moving.grid().centre()};
    const bool mayLieRight = areAligned(fixed, moving) || overlapWhereTheyLie(fixed.grid(), moving.grid());
    const auto fit =
        registerRigidly(*fixed.volume, *moving.volume, mayLieRight ? motionBetween(moving, fixed) : centred, job);
    if (!fit || isChance(*fit, fixed, moving))
        throw FileError(moving.displaySet->source,
                        "it does not overlap the other series, or has too little in common with it to be registered",
                        "Choose series of the same part of the body, or align them by a landmark.");
    Registration found{moving.displaySet,    fixed.displaySet, RegistrationKind::Automatic,
                       fit->fixedFromMoving, nullptr,          fit->agreement};
    if (how == Registering::Deformably || (how == Registering::AsFits && isOfTrunk(fixed) && isOfTrunk(moving))) {
        const Rigid movingFromFixed = fit->fixedFromMoving.inverse();
        found.field = std::make_shared<const DisplacementField>(
            registerDeformably(*fixed.volume, *moving.volume, movingFromFixed, job));
        found.agreement = agreementOf(*fixed.volume, *moving.volume, [&](const PatientPoint& point) {
            return movingFromFixed(found.field->shifted(point));
        });
    }
    return {found, fit->isDoubtful()
                       ? "The registered series agree poorly. Check the result, or align them by a landmark."
                       : ""};
}

AsyncEdit registrationEdit(const LoadedSeries& fixed, const LoadedSeries& moving, Registering how) {
    return {"Register", [=](Job& job) -> AsyncEdit::Outcome {
                const FoundRegistration found = registrationOf(fixed, moving, how, job);
                const auto align = [own = found.registration](Scene& scene) {
                    if (!holdsSeries(scene, own.fixed) || !holdsSeries(scene, own.moving)) return;
                    addRegistration(scene, own);
                    linkPositions(scene, own.moving, own.fixed);
                };
                return {align, found.doubt};
            }};
}

RegistrationFigures RegistrationFigures::of(const Registration& registration) {
    const Rigid& motion = registration.fixedFromMoving;
    const PatientPoint middle = registration.fixed->geometry.grid().centre();
    const double cosine = (motion.linear[0][0] + motion.linear[1][1] + motion.linear[2][2] - 1) / 2;
    RegistrationFigures figures{middle - motion.inverse()(middle),
                                glm::degrees(std::acos(std::clamp(cosine, -1.0, 1.0))),
                                registration.agreement,
                                {}};
    if (registration.field)
        figures.mostDeformationMm = glm::length(std::ranges::max(
            registration.field->shiftsMm.values, {}, [](const glm::vec3& shift) { return glm::dot(shift, shift); }));
    return figures;
}

std::string RegistrationFigures::text() const {
    const auto along = [&](int axis) {
        return fmt::format("{} {:.1f}", (shiftMm[axis] < 0 ? "RAF" : "LPH")[axis], std::abs(shiftMm[axis]));
    };
    return joined(
        {fmt::format("Shift {}  {}  {} mm", along(0), along(1), along(2)), fmt::format("Angle {:.1f}°", turnDegrees),
         mostDeformationMm ? fmt::format("Deformed by up to {:.0f} mm", *mostDeformationMm) : "",
         agreement ? fmt::format("Agreement {:.2f}", *agreement) : ""},
        "\n");
}

}  // namespace trivox
