#include "scene/model/registrations.h"

#include "scene/model/series.h"
#include "study/objects.h"

namespace trivox {
namespace {

bool staysInFrame(const Registration& own) {
    return shareFrameOfReference(*own.moving, *own.fixed);
}

/// The registrations that lead on from a series, in order.
std::vector<const Registration*> wayFrom(const Content& content, DisplaySetPtr at) {
    std::vector<const Registration*> way;
    const auto take = [&](const auto& fits) {
        // A file may hold a ring.
        const auto found = std::ranges::find_if(content.registrations, [&](const Registration& own) {
            return fits(own) && std::ranges::count(way, &own) == 0;
        });
        if (found == content.registrations.end()) return false;
        way.push_back(&*found);
        at = found->fixed;
        return true;
    };
    const auto movesIt = [&](const Registration& own) { return own.moving == at && staysInFrame(own); };
    const auto movesItsFrame = [&](const Registration& own) {
        return shareFrameOfReference(*own.moving, *at) && !staysInFrame(own);
    };
    while (take(movesIt) || take(movesItsFrame)) continue;
    return way;
}

}  // namespace

bool shareFrameOfReference(const DisplaySet& a, const DisplaySet& b) {
    return &a == &b || (a.hasOrientation && b.hasOrientation && !a.frameOfReferenceUid.empty() &&
                        a.frameOfReferenceUid == b.frameOfReferenceUid && !areOfDifferentPatients(a, b));
}

Placement placementOf(const Content& content, const DisplaySetPtr& displaySet) {
    Placement placement{displaySet, {}, RegistrationKind::None, nullptr};
    for (const Registration* own : wayFrom(content, displaySet)) {
        if (!placement.fixed) std::tie(placement.kind, placement.fixed) = std::tie(own->kind, own->fixed);
        placement.referenceFromPatient = own->fixedFromMoving * placement.referenceFromPatient;
        placement.warp = placement.warp.movedBy(own->fixedFromMoving);
        if (own->field) placement.warp.steps.push_back({own->field, {}, true});
        placement.reference = own->fixed;
    }
    return placement;
}

bool areAligned(const LoadedSeries& a, const LoadedSeries& b) {
    const auto referenceOf = [](const LoadedSeries& own) -> const DisplaySet& {
        return *(own.placement.reference ? own.placement.reference : own.displaySet);
    };
    return shareFrameOfReference(referenceOf(a), referenceOf(b));
}

bool areTrulyAligned(const Content& content, const LoadedSeries& a, const LoadedSeries& b) {
    const std::array ways{wayFrom(content, a.displaySet), wayFrom(content, b.displaySet)};
    const auto isSound = [&](std::size_t side) {
        return std::ranges::none_of(ways[side], [&](const Registration* own) {
            return own->kind == RegistrationKind::Centred && std::ranges::count(ways[1 - side], own) == 0;
        });
    };
    return areAligned(a, b) && isSound(0) && isSound(1);
}

Rigid motionBetween(const LoadedSeries& from, const LoadedSeries& to) {
    const Rigid& referenceFromTo = to.placement.referenceFromPatient;
    if (from.placement.referenceFromPatient == referenceFromTo || !areAligned(from, to)) return {};
    return referenceFromTo.inverse() * from.placement.referenceFromPatient;
}

Warp warpBetween(const LoadedSeries& from, const LoadedSeries& to) {
    if (from.placement.warp == to.placement.warp || !areAligned(from, to)) return {};
    return from.placement.warp.followedBy(to.placement.warp.inverse())
        .movedBy(to.placement.referenceFromPatient.inverse());
}

PatientPoint samePlaceIn(const LoadedSeries& from, const LoadedSeries& to, const PatientPoint& point) {
    return warpBetween(from, to)(motionBetween(from, to)(point));
}

Rigid motionNear(const LoadedSeries& from, const LoadedSeries& to, const PatientPoint& point) {
    Rigid motion = motionBetween(from, to);
    motion.offset += warpBetween(from, to)(motion(point)) - motion(point);
    return motion;
}

const Registration* registrationBetween(const Content& content, const LoadedSeries& moving, const LoadedSeries& fixed) {
    const bool isLocal = shareFrameOfReference(*moving.displaySet, *fixed.displaySet);
    for (const Registration* own : wayFrom(content, moving.displaySet)) {
        if (staysInFrame(*own) == isLocal && shareFrameOfReference(*own->fixed, *fixed.displaySet)) return own;
    }
    return nullptr;
}

void nudge(Scene& scene, DisplaySetPtr moving, DisplaySetPtr fixed, const PatientPoint& pivot, const Vec3& shiftMm,
           const Vec3& turnDegrees) {
    Mat3 turn(1);
    for (int axis = 0; axis < 3; ++axis) turn = rotationAbout(Mat3(1)[axis], glm::radians(turnDegrees[axis])) * turn;
    const Rigid step{turn, pivot.vec() - turn * pivot.vec() + shiftMm};
    const Rigid motion = step * motionBetween(seriesOf(scene, moving), seriesOf(scene, fixed));
    const Registration* present = registrationBetween(scene, seriesOf(scene, moving), seriesOf(scene, fixed));
    const DisplacementFieldPtr field = present != nullptr ? present->field : nullptr;
    addRegistration(scene, {std::move(moving), std::move(fixed), RegistrationKind::Nudged, motion, field});
}

const LoadedSeries* registeredTo(const Content& content, const LoadedSeries& series) {
    return series.placement.kind >= RegistrationKind::Landmark ? &seriesOf(content, series.placement.fixed) : nullptr;
}

void addRegistration(Scene& scene, Registration added) {
    if (added.moving == added.fixed) return;
    const bool isLocal = staysInFrame(added);
    const auto movesWithIt = [&](const DisplaySetPtr& other) {
        return isLocal ? other == added.moving : shareFrameOfReference(*other, *added.moving);
    };
    std::erase_if(scene.registrations,
                  [&](const Registration& own) { return staysInFrame(own) == isLocal && movesWithIt(own.moving); });
    for (const Registration* own : wayFrom(scene, added.fixed)) {
        if (staysInFrame(*own) != isLocal || !movesWithIt(own->fixed)) continue;
        std::erase(scene.registrations, Registration(*own));
        break;
    }
    // It was found for the series as it stands by itself, and will apply after those within its frame.
    added.fixedFromMoving =
        added.fixedFromMoving * (isLocal ? Rigid{} : placementOf(scene, added.moving).referenceFromPatient.inverse());
    std::erase_if(scene.offsets, [&](const ScrollOffset& own) {
        return movesWithIt(own.displaySet) || own.displaySet == added.fixed;
    });
    scene.registrations.push_back(std::move(added));
    refreshLayers(scene);
}

void applyStoredRegistrations(Scene& scene, const Catalogue& catalogue) {
    for (const DisplaySetPtr& object : catalogue.objects) {
        for (std::size_t moving = 1; moving < scene.series.size() && object->kind == DisplaySetKind::Registration;
             ++moving) {
            for (const LoadedSeries& fixed : std::span(scene.series).first(moving)) {
                const LoadedSeries& own = scene.series[moving];
                const auto motion = registeredMotion(*object, *own.displaySet, *fixed.displaySet);
                const bool isPlaced =
                    std::max(own.placement.kind, fixed.placement.kind) >= RegistrationKind::Landmark &&
                    areTrulyAligned(scene, own, fixed);
                if (motion && !isPlaced)
                    addRegistration(scene, {own.displaySet, fixed.displaySet, RegistrationKind::Stored, *motion});
            }
        }
    }
}

void alignRoughly(Scene& scene, const Layer& moving, const Grid& movingExtent, const Viewport& fixed) {
    const Layer& base = fixed.base();
    const LoadedSeries& own = seriesOf(scene, moving.displaySet);
    if (areAligned(own, base)) return;
    const std::string& frame = own.displaySet->frameOfReferenceUid;
    const std::string& baseFrame = base.displaySet->frameOfReferenceUid;
    const bool mayShareSpace = frame.empty() || baseFrame.empty() || frame == baseFrame;
    const bool overlaps = base.grid().contains(own.grid().centre()) || own.grid().contains(base.grid().centre());
    Registration rough{own.displaySet, base.displaySet, RegistrationKind::Coordinates};
    if (!mayShareSpace || !overlaps) {
        rough.kind = RegistrationKind::Centred;
        rough.fixedFromMoving.offset = fixed.extent().centre() - movingExtent.centre();
    }
    // What is registered to the series already comes along.
    if (own.placement.fixed) {
        rough.moving = own.placement.reference;
        rough.fixedFromMoving = rough.fixedFromMoving * own.placement.referenceFromPatient.inverse();
    }
    addRegistration(scene, rough);
}

}  // namespace trivox
