#include "io/dicom/angled_stacks.h"

#include <algorithm>
#include <numbers>

#include "analysis/curve.h"

namespace trivox::dicom {
namespace {

constexpr std::size_t kMostSlicesOfASlab = 24;

Vec3 normalOf(const Slices& slab) {
    return slab[0].placement().normal();
}

Vec3 centreOf(const Slices& slab) {
    return (slab.front().centre().vec() + slab.back().centre().vec()) / 2.0;
}

Vec3 withPositiveLead(const Vec3& direction) {
    return direction[dominantAxis(direction)] < 0 ? -direction : direction;
}

/// Single images that turn about one axis through their middles. Returns whether they do.
bool orderByAngle(std::vector<Slices>& views) {
    const auto crossOf = [&](const Slices& view) { return glm::cross(normalOf(views[0]), normalOf(view)); };
    const Vec3 widest =
        crossOf(std::ranges::max(views, {}, [&](const Slices& view) { return glm::length(crossOf(view)); }));
    if (glm::length(widest) < 0.1) return false;
    const Vec3 axis = withPositiveLead(glm::normalize(widest));
    if (std::ranges::any_of(views, [&](const Slices& view) { return std::abs(glm::dot(normalOf(view), axis)) > 0.05; }))
        return false;
    const bool isProjection = std::ranges::any_of(
        views, [&](const Slices& view) { return std::abs(glm::dot(normalOf(view), normalOf(views[0]))) < 0.7; });
    const double widthMm = views[0][0].image->size.x * views[0][0].spacingMm().x;
    // Discs tilt about one axis too, but lie apart.
    if (!isProjection && std::ranges::any_of(views, [&](const Slices& view) {
            return glm::length(centreOf(view) - centreOf(views[0])) > 0.02 * widthMm;
        }))
        return false;

    const Vec3 zero = squaredTo(axis, dominantAxis(axis) == 1 ? Vec3(0, 0, 1) : Vec3(0, 1, 0));
    const auto angleOf = [&](const Slices& view) {
        const double angle =
            std::atan2(glm::dot(glm::cross(zero, normalOf(view)), axis), glm::dot(zero, normalOf(view)));
        return angle < -1e-3 ? angle + 2 * std::numbers::pi : angle;
    };
    std::ranges::sort(views, {}, angleOf);
    // A part of a turn begins after its gap.
    double widestGap = 1.5 * (angleOf(views.front()) + 2 * std::numbers::pi - angleOf(views.back()));
    auto first = views.begin();
    for (auto view = views.begin() + 1; view != views.end(); ++view) {
        if (const double gap = angleOf(*view) - angleOf(view[-1]); gap > widestGap)
            std::tie(widestGap, first) = std::pair(gap, view);
    }
    std::ranges::rotate(views, first);
    return true;
}

/// From head to foot, right to left, or front to back. Returns whether they follow each other.
bool orderAlongPath(std::vector<Slices>& slabs) {
    Vec3 sum(0);
    for (const Slices& slab : slabs) sum += withPositiveLead(normalOf(slab));
    if (glm::length(sum) < 0.5) return false;
    const Vec3 way = glm::normalize(sum) * (dominantAxis(sum) == 2 ? -1.0 : 1.0);
    std::ranges::sort(slabs, {}, [&](const Slices& slab) { return glm::dot(centreOf(slab), way); });
    for (Slices& slab : slabs) {
        if (glm::dot(normalOf(slab), way) < 0) std::ranges::reverse(slab);
    }
    // Volumes in one place, whose angles follow the patient's motion, are no path.
    const auto coincide = [&](const Slices& a, const Slices& b) {
        const double depthMm = glm::length(a.back().centre() - a.front().centre());
        return glm::dot(centreOf(b) - centreOf(a), way) < 0.3 * depthMm + 0.01;
    };
    return std::ranges::adjacent_find(slabs, coincide) == slabs.end();
}

}  // namespace

std::optional<Frames> takeAngledStack(std::vector<Slices>& slabs) {
    std::vector<Slices> taken;
    std::ranges::copy_if(slabs, std::back_inserter(taken), [](const Slices& slab) { return slab.size() == 1; });
    const bool isRotating = taken.size() >= 3 && orderByAngle(taken);
    if (!isRotating) {
        taken.clear();
        std::ranges::copy_if(slabs, std::back_inserter(taken),
                             [](const Slices& slab) { return slab.size() <= kMostSlicesOfASlab; });
        // A reference image in another plane stays out.
        Vec3 votes(0);
        for (const Slices& slab : taken) votes += glm::abs(normalOf(slab)) * static_cast<double>(slab.size());
        std::erase_if(taken, [&](const Slices& slab) { return std::abs(normalOf(slab)[dominantAxis(votes)]) < 0.5; });
        const bool isPair = taken.size() == 2 && taken[0][0].file->displaySet.modality == "MR";
        if ((taken.size() < 3 && !isPair) || !orderAlongPath(taken)) return std::nullopt;
    }
    Frames frames;
    std::vector<const ImageHeader*> images;
    for (Slices& slab : taken) {
        for (const Slice& slice : slab) {
            frames.stacks.push_back({slice});
            images.push_back(slice.image);
        }
    }
    std::ranges::sort(images);
    const auto isTaken = [&](const Slices& slab) { return std::ranges::binary_search(images, slab[0].image); };
    std::ranges::copy_if(slabs, std::back_inserter(frames.slabs), isTaken);
    std::erase_if(slabs, isTaken);
    return frames;
}

}  // namespace trivox::dicom
