#include "segmentation/segment.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/error.h"
#include "core/text.h"

namespace trivox {

RegionPtr Segment::on(const Geometry& other) const {
    if (other == *geometry) return region;
    Job job;
    return std::make_shared<const Region>(contours ? contours->on(other, job) : resampled(*region, *geometry, other));
}

bool Segment::contains(const PatientPoint& point) const {
    const auto voxel = geometry->nearestVoxel(point);
    return voxel && region->contains(*voxel);
}

std::optional<PatientPoint> Segment::inside() const {
    Vec3 sum(0);
    region->forEachRun([&](const Region::Run& run, int j, int k) {
        sum += Vec3((run.first + run.end - 1) / 2.0, j, k) * (1.0 * (run.end - run.first));
    });
    const Vec3 middle = sum / static_cast<double>(std::max<std::uint64_t>(region->count(), 1));
    const Vec3 spacingMm = geometry->spacingMm();
    std::optional<Vec3> nearest;
    region->forEachRun([&](const Region::Run& run, int j, int k) {
        const Vec3 voxel((run.first + run.end - 1) >> 1, j, k);
        if (!nearest || glm::length((voxel - middle) * spacingMm) < glm::length((*nearest - middle) * spacingMm))
            nearest = voxel;
    });
    return nearest ? std::optional(geometry->patientFromVoxel(VoxelPoint::at(*nearest))) : std::nullopt;
}

const Segment* Segmentation::find(int id) const {
    const auto found = std::ranges::find(segments, id, &Segment::id);
    return found != segments.end() ? &*found : nullptr;
}

Segment& Segmentation::add(Segment segment) {
    if (segments.size() >= kMaxSegments)
        throw FileError("The series", fmt::format("it has {} segments, which is the most", kMaxSegments),
                        "Delete some first.");
    segment.id = segments.empty() ? 1 : segments.back().id + 1;
    if (segment.label == 0)
        segment.label =
            segments.empty() ? 1 : std::max<std::int64_t>(std::ranges::max(segments, {}, &Segment::label).label, 0) + 1;
    return segments.emplace_back(std::move(segment));
}

Colour Segmentation::freeColour() const {
    std::size_t number = 1;
    while (number <= segments.size() && std::ranges::count(segments, labelColour(number), &Segment::colour) > 0)
        ++number;
    return labelColour(number);
}

const Segment& segmentNamed(std::span<const Segment> all, const std::string& name) {
    const auto isNamed = [&](const Segment& own) { return caseFolded(own.name) == caseFolded(name); };
    const auto isNumbered = [&](const Segment& own) { return std::to_string(own.label) == name; };
    if (std::ranges::count_if(all, isNamed) == 1) return *std::ranges::find_if(all, isNamed);
    if (std::ranges::count_if(all, isNumbered) == 1) return *std::ranges::find_if(all, isNumbered);
    throw FileError(name, "it is the name or label of no segment, or of several", "List them with trivox-cli measure.");
}

Colour labelColour(std::size_t number) {
    // Steps of the golden angle round the hues.
    const double hue = 0.381966 * (static_cast<double>(number) - 1);
    const Vec3 pure = glm::clamp(glm::abs(glm::fract(hue + Vec3(0, 2, 1) / 3.0) * 6.0 - 3.0) - 1.0, 0.0, 1.0);
    return glm::mix(Vec3(1), pure, number % 2 == 0 ? 0.55 : 0.75) * (number % 3 == 0 ? 0.8 : 0.98);
}

}  // namespace trivox
