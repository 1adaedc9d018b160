#include "io/dicom/assemble.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text.h"
#include "io/dicom/stack.h"
#include "io/volume_builder.h"

namespace trivox::dicom {
namespace {

using Slices = std::vector<Slice>;

/// Directions that differ by less move a pixel 250 mm away by under 0.1 mm.
constexpr double kDirectionTolerance = 4e-4;
constexpr double kSamePositionMm = 0.002;

Placement placementOf(const Slice& slice) {
    return slice.image->placement.value_or(Placement{});
}

Vec2 spacingOf(const Slice& slice) {
    return slice.image->spacingMm.value_or(Vec2(1));
}

bool canStack(const Slice& a, const Slice& b) {
    const Placement first = placementOf(a);
    const Placement second = placementOf(b);
    return a.file->format.columns == b.file->format.columns && a.file->format.rows == b.file->format.rows &&
           a.image->placement.has_value() == b.image->placement.has_value() &&
           glm::length(spacingOf(a) / spacingOf(b) - 1.0) < kDirectionTolerance &&
           glm::length(first.alongRow - second.alongRow) < kDirectionTolerance &&
           glm::length(first.alongColumn - second.alongColumn) < kDirectionTolerance;
}

/// Groups of parallel images of one size, the largest first.
std::vector<Slices> parallelGroups(const Slices& slices) {
    std::vector<Slices> groups;
    for (const Slice& slice : slices) {
        const auto group =
            std::find_if(groups.rbegin(), groups.rend(), [&](const Slices& g) { return canStack(g[0], slice); });
        (group == groups.rend() ? groups.emplace_back() : *group).push_back(slice);
    }
    std::ranges::stable_sort(groups, std::greater{}, &Slices::size);
    return groups;
}

/// Sorted along the normal. Where positions repeat, the n-th image at each position goes to the n-th stack.
std::vector<Slices> stacksOf(Slices slices) {
    const Vec3 normal = placementOf(slices[0]).normal();
    const auto depthOf = [&](const Slice& slice) { return glm::dot(placementOf(slice).origin.vec(), normal); };
    std::ranges::stable_sort(slices, {}, depthOf);
    std::vector<Slices> stacks;
    for (auto first = slices.begin(); first != slices.end();) {
        const double depthMm = depthOf(*first);
        const auto last =
            std::find_if(first, slices.end(), [&](const Slice& s) { return depthOf(s) > depthMm + kSamePositionMm; });
        std::stable_sort(first, last,
                         [](const Slice& a, const Slice& b) { return a.image->frameOrder < b.image->frameOrder; });
        stacks.resize(std::max(stacks.size(), static_cast<std::size_t>(last - first)));
        for (std::size_t stack = 0; first != last; ++first, ++stack) stacks[stack].push_back(*first);
    }
    return stacks;
}

bool haveSamePositions(const Slices& a, const Slices& b) {
    return std::ranges::equal(a, b, [](const Slice& x, const Slice& y) {
        return glm::length(placementOf(x).origin - placementOf(y).origin) < 5 * kSamePositionMm;
    });
}

Geometry geometryOf(const Slices& slices) {
    const Slice& first = slices[0];
    const Index3 size =
        checkedSize(first.file->path, first.file->format.columns, first.file->format.rows, std::ssize(slices));
    const Placement placement = placementOf(first);
    const Vec3 columnStep = placement.alongRow * spacingOf(first).x;
    const Vec3 rowStep = placement.alongColumn * spacingOf(first).y;
    if (slices.size() == 1) {
        const Vec3 sliceStep = placement.normal() * first.image->thicknessMm.value_or(1);
        return Geometry(Grid{size, {Mat3(columnStep, rowStep, sliceStep), placement.origin.vec()}});
    }
    std::vector<PatientPoint> origins;
    for (const Slice& slice : slices) origins.push_back(placementOf(slice).origin);
    return Geometry::ofSlices(size.x, size.y, columnStep, rowStep, origins);
}

void warnAboutGeometry(Series& series) {
    const Geometry& geometry = series.geometry;
    const Vec3 normal = geometry.grid().normalOf(2);
    const double tiltDegrees = glm::degrees(
        std::acos(std::min(1.0, glm::dot(normal, glm::normalize(geometry.grid().patientFromVoxel.linear[2])))));
    if (tiltDegrees > 0.1) {
        series.warnings.push_back(fmt::format(
            "The slices are tilted by {:.1f}° against their stack (gantry tilt); each is shown where it lies.",
            tiltDegrees));
    }
    if (geometry.isRegular()) return;
    std::vector<double> gapsMm;
    for (int k = 1; k < geometry.size().z; ++k) {
        gapsMm.push_back(
            glm::dot(geometry.patientFromVoxel({0, 0, 1.0 * k}) - geometry.patientFromVoxel({0, 0, k - 1.0}), normal));
    }
    const auto [least, most] = std::ranges::minmax(gapsMm);
    series.warnings.push_back(fmt::format(
        "The slices lie unevenly, {} to {} mm apart; each keeps its position, and the gaps are interpolated.",
        formatNumber(least, 3), formatNumber(most, 3)));
}

Series seriesOf(std::vector<Slices> frames) {
    const Slices& slices = frames[0];
    const Slice& middle = slices[slices.size() / 2];
    Series series = middle.file->series;
    series.source = slices[0].file->path;
    series.geometry = geometryOf(slices);
    if (!series.geometry.grid().isUsable())
        throw FileError(series.source, "the positions and pixel size do not span a volume", kCopyAgain);
    series.hasOrientation = middle.image->placement.has_value();
    series.hasSpacing = middle.image->spacingMm.has_value();
    series.isNumberedBackwards = slices.front().file->instanceNumber > slices.back().file->instanceNumber;
    for (const Slice& slice : slices) series.sliceThicknessesMm.push_back(slice.image->thicknessMm.value_or(0));
    series.storedWindows = middle.image->windows;
    series.frameCount = static_cast<int>(frames.size());
    series.isLossy = std::ranges::any_of(slices, [](const Slice& slice) { return slice.file->series.isLossy; });
    if (series.isLossy) series.warnings.emplace_back("The images went through lossy compression.");
    warnAboutGeometry(series);
    series.load = [frames = std::move(frames), geometry = series.geometry](int frame, Job& job) {
        return loadStack(frames.at(frame), geometry, job);
    };
    return series;
}

/// The volumes of one DICOM series, each as its frames.
std::vector<std::vector<Slices>> volumesOf(const Slices& slices) {
    std::vector<std::vector<Slices>> volumes;
    for (const Slices& group : parallelGroups(slices)) {
        bool isFirst = true;
        for (Slices& stack : stacksOf(group)) {
            if (isFirst || !haveSamePositions(volumes.back()[0], stack)) volumes.emplace_back();
            volumes.back().push_back(std::move(stack));
            isFirst = false;
        }
    }
    return volumes;
}

}  // namespace

std::vector<Series> assemble(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped) {
    std::map<std::string, Slices> bySeries;
    std::set<std::pair<std::string, std::string>> instances;
    for (const FilePtr& file : files) {
        if (!file->instanceUid.empty() && !instances.emplace(file->series.uid, file->instanceUid).second) {
            skipped.push_back({file->path, "a second copy of an image", "Nothing is missing.", false});
            continue;
        }
        for (const Image& image : file->images) bySeries[file->series.uid].push_back({file, &image});
    }

    std::vector<Series> assembled;
    for (const auto& [uid, slices] : bySeries) {
        int part = 0;
        for (const std::vector<Slices>& frames : volumesOf(slices)) {
            try {
                assembled.push_back(seriesOf(frames));
                if (++part > 1) assembled.back().uid += fmt::format("#{}", part);
            } catch (const FileError& error) {
                for (const Slices& stack : frames) {
                    for (const Slice& slice : stack)
                        skipped.push_back({slice.file->path, error.cause(), error.remedy()});
                }
            }
        }
    }
    return assembled;
}

}  // namespace trivox::dicom
