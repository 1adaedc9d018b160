#include "render/plan/guest_planner.h"

#include <algorithm>

namespace trivox {
namespace {

VoxelMap voxelMapOf(const Grid& to, const Grid& from) {
    const auto affine = to.patientFromVoxel.inverse() * from.patientFromVoxel;
    return {affine.linear, affine.offset};
}

PlannedField placedField(std::shared_ptr<const LabelField> field, const Grid& grid, const Grid& sampled) {
    const Mat3 rows = glm::transpose(grid.patientFromVoxel.inverse().linear);
    return {std::move(field), voxelMapOf(grid, sampled), rows,
            static_cast<float>(std::max({glm::length(rows[0]), glm::length(rows[1]), glm::length(rows[2])}))};
}

Look lookOf(const Segment& segment, const ShownSegments& shown, const Volume& volume) {
    // A wash that suits a slice would only look muddy.
    const double opacity = segment.look.opacity * std::min(shown.opacityFactor * shown.segmentation->opacity, 1.0);
    if (segment.in3d != SegmentIn3d::Own || !segment.look.function || !shown.areOfVolume)
        return {.function = TransferFunction({{0, segment.colour, 1, Style::Lit, segment.look.material}}),
                .opacity = opacity};
    Look look{*segment.look.function,
              {volume.histogram().minimum(), volume.histogram().maximum()},
              volume.rescale(),
              1,
              opacity};
    if (segment.look.material != Material{})
        look.function.forEachTissue([&](auto& tissue) { tissue.material = segment.look.material; });
    return look;
}

/// Past the most that a field can tell apart, a look gives way to the one nearest in colour.
int labelFor(const Look& look, std::vector<Look>& looks) {
    if (looks.size() < LabelField::kMostLabels) {
        looks.push_back(look);
        return static_cast<int>(looks.size());
    }
    const auto nearest = std::ranges::min_element(looks, {}, [&](const Look& other) {
        return glm::length(other.function.points().back().colour - look.function.points().back().colour);
    });
    return static_cast<int>(nearest - looks.begin()) + 1;
}

/// An organ and its parts seldom agree to the voxel. The film that the parts leave of it would stipple them, so it goes
/// to them.
void shareOutFilms(std::vector<LabelledRegion>& regions) {
    std::ranges::stable_sort(regions, {}, [](const LabelledRegion& own) { return own.region->count(); });
    for (auto whole = regions.begin(); whole != regions.end(); ++whole) {
        const VoxelBox bounds = whole->region->bounds().grownBy(Index3(2));
        const auto isWithin = [&](const LabelledRegion& part) { return (part.region->bounds() | bounds) == bounds; };
        if (std::none_of(regions.begin(), whole, isWithin)) continue;
        Region rest = *whole->region;
        for (auto part = regions.begin(); part != whole; ++part) rest = isWithin(*part) ? rest - *part->region : rest;
        if (2 * rest.count() > whole->region->count()) continue;
        const Region film = rest - rest.eroded(Index3(1)).dilated(Index3(1));
        for (auto part = regions.begin(); part != whole; ++part) {
            if (isWithin(*part))
                part->region =
                    std::make_shared<const Region>(*part->region | (part->region->dilated(Index3(2)) & film));
        }
    }
}

/// The corners lie `insetVoxels` inside the outermost voxel centres.
void widenBox(const Grid& guest, const VoxelMap& guestFromVoxel, float insetVoxels, std::array<glm::vec3, 2>& box) {
    const glm::mat3 back = glm::inverse(guestFromVoxel.linear);
    for (int corner = 0; corner < 8; ++corner) {
        const glm::vec3 side(corner & 1, corner >> 1 & 1, corner >> 2);
        const glm::vec3 voxel =
            back *
            (glm::mix(glm::vec3(insetVoxels), glm::vec3(guest.size - 1) - insetVoxels, side) - guestFromVoxel.offset);
        box = {glm::min(box[0], voxel), glm::max(box[1], voxel)};
    }
}

void planBox(RayPlan& plan) {
    constexpr float kMostVoxels = 1e9;
    const Vec3 size(plan.volume->voxels().size());
    // Between the outermost voxel centres, where interpolation has data on both sides; a lone slice keeps its
    // thickness.
    const Vec3 insetVoxels = 0.5 * Vec3(glm::greaterThan(size, Vec3(1)));
    const std::array<glm::vec3, 2> own{insetVoxels - 0.5, size - insetVoxels - 0.5};
    std::array wide = plan.ownBoxVoxels = plan.boxVoxels = own;
    for (const PlannedFusion& fused : plan.fused) widenBox(fused.volume->geometry().grid(), fused.map, 0, wide);
    std::array withLabels = wide;
    if (plan.labels) widenBox(plan.labels->grid, plan.labels.map, LabelField::kEvenReach, withLabels);
    // A segment of the volume's own voxels ends flat with it.
    if (glm::length(withLabels[0] - wide[0]) + glm::length(withLabels[1] - wide[1]) > 0.01F) {
        wide = withLabels;
        widenBox(plan.labels->grid, plan.labels.map, 0, wide);
    }
    const auto voxelsIn = [](const glm::vec3& extent) { return extent.x * extent.y * extent.z; };
    while (voxelsIn(wide[1] - wide[0]) > std::max(kMostVoxels, 2 * voxelsIn(size)))
        wide = {glm::mix(wide[0], own[0], 0.1F), glm::mix(wide[1], own[1], 0.1F)};
    plan.reachesOutside = glm::length(wide[0] - own[0]) + glm::length(wide[1] - own[1]) > 0.01F;
    if (plan.reachesOutside) plan.boxVoxels = wide;
}

}  // namespace

std::shared_ptr<const LabelField> GuestPlanner::fieldOf(Kept wanted, const std::function<LabelField()>& make) {
    constexpr std::size_t kKept = 4;
    const auto found = std::ranges::find_if(fields_, [&](const Kept& own) {
        return own.labels == wanted.labels && own.motions == wanted.motions && own.grid == wanted.grid &&
               std::ranges::equal(own.regions, wanted.regions,
                                  [](const auto& a, const auto& b) { return a.lock() == b.lock(); });
    });
    if (found != fields_.end()) {
        fields_.splice(fields_.begin(), fields_, found);
        return found->field;
    }
    if (fields_.size() == kKept) fields_.pop_back();
    wanted.field = std::make_shared<const LabelField>(make());
    return fields_.emplace_front(std::move(wanted)).field;
}

PlannedField GuestPlanner::maskOf(const RegionPtr& removed, const Grid& grid, const Grid& sampled) {
    if (!removed) return {};
    return placedField(fieldOf({{removed}, {1}, {}, grid, {}},
                               [&] {
                                   return LabelField::of({{removed, 1}}, grid, {Index3(0), grid.size});
                               }),
                       grid, sampled);
}

void GuestPlanner::planSegments(const VolumeRequest& request, RayPlan& plan, std::vector<Look>& looks) {
    Kept wanted;
    std::vector<const Segment*> segments;
    const auto add = [&](const Segment& segment, int label, const ShownSegments& shown) {
        segments.push_back(&segment);
        wanted.regions.emplace_back(segment.region);
        wanted.labels.push_back(label);
        wanted.motions.push_back(shown.segmentsFromBase.inverse());
    };
    for (const ShownSegments& shown : request.segments) {
        for (const int id : shown.ids) {
            const Segment& segment = *shown.segmentation->find(id);
            add(segment, labelFor(lookOf(segment, shown, *plan.volume), looks), shown);
        }
    }
    if (segments.empty()) return;
    const auto gridOf = [&](std::size_t index) {
        return segments[index]->geometry->grid().movedBy(wanted.motions[index]);
    };
    // On the voxels that they share, their steps are smoothed best.
    wanted.grid = gridOf(0);
    for (std::size_t index = 1; index < segments.size(); ++index) {
        if (gridOf(index) != gridOf(0)) wanted.grid = request.volume->geometry().grid();
    }
    for (const ShownSegments& shown : request.segments) {
        for (const Segment& own : shown.segmentation->segments) {
            if (own.in3d == SegmentIn3d::Cut) add(own, 0, shown);
        }
    }
    const auto field = fieldOf(wanted, [&] {
        const auto regionOf = [&](std::size_t index) {
            if (segments[index]->geometry->isRegular() && gridOf(index) == wanted.grid) return segments[index]->region;
            return segments[index]->on(Geometry(wanted.grid.movedBy(wanted.motions[index].inverse())));
        };
        std::vector<LabelledRegion> regions;
        VoxelBox box;
        for (std::size_t index = 0; index < segments.size(); ++index) {
            const RegionPtr region = regionOf(index);
            if (wanted.labels[index] > 0) {
                regions.push_back({region, static_cast<std::uint16_t>(wanted.labels[index])});
                box = box | region->bounds();
                continue;
            }
            for (LabelledRegion& own : regions) own.region = std::make_shared<const Region>(*own.region - *region);
        }
        shareOutFilms(regions);
        if (box.isEmpty()) box = {Index3(0), Index3(1)};
        return LabelField::of(regions, wanted.grid, box.grownBy(Index3(LabelField::kEvenReach)));
    });
    plan.labels = placedField(field, field->grid, plan.volume->geometry().grid());
}

void GuestPlanner::plan(const VolumeRequest& request, RayPlan& plan) {
    fields_.remove_if(
        [](const Kept& own) { return std::ranges::any_of(own.regions, &std::weak_ptr<const Region>::expired); });
    const Grid& sampled = plan.volume->geometry().grid();
    const Histogram& histogram = request.volume->histogram();
    plan.mask = maskOf(request.removed, request.volume->geometry().grid(), sampled);
    plan.storedOfRemoved = static_cast<float>(plan.volume->rescale().storedOf(
        request.presentation.mode == RenderMode::Minip ? histogram.maximum() : histogram.minimum()));
    std::vector<Look> looks;
    planSegments(request, plan, looks);
    for (const FusedVolume& fused : request.fused) {
        const VolumePtr volume = fused.volume->onRegularGrid();
        const Grid grid = volume->geometry().grid().movedBy(fused.fusedFromBase.inverse());
        const Histogram& own = fused.volume->histogram();
        looks.push_back({fused.function, {own.minimum(), own.maximum()}, volume->rescale(), fused.density});
        plan.fused.push_back(
            {volume, voxelMapOf(grid, sampled), maskOf(fused.removed, grid, sampled), static_cast<int>(looks.size())});
    }
    if (!looks.empty())
        plan.looks = looks_.of({looks, plan.opacityUnitsPerMm},
                               [&] { return std::make_shared<const LookTables>(looks, plan.opacityUnitsPerMm); });
    planBox(plan);
}

}  // namespace trivox
