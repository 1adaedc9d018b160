#include "io/dicom/assemble.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text.h"
#include "io/dicom/segmentation.h"
#include "io/dicom/sorting.h"

namespace trivox::dicom {
namespace {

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
    std::vector<double> gapsMm(geometry.size().z - 1);
    for (int k = 0; k < std::ssize(gapsMm); ++k)
        gapsMm[k] =
            glm::dot(geometry.patientFromVoxel({0, 0, k + 1.0}) - geometry.patientFromVoxel({0, 0, 1.0 * k}), normal);
    const auto [least, most] = std::ranges::minmax(gapsMm);

    // Gaps that are all whole multiples of the least, and mostly the least itself, mean missing slices.
    const auto stepsIn = [least = least](double gapMm) { return std::round(gapMm / least); };
    const auto wholeCount = std::ranges::count_if(
        gapsMm, [&, least = least](double gapMm) { return std::abs(gapMm / stepsIn(gapMm) / least - 1) < 0.03; });
    const auto firstGap = std::ranges::find_if(gapsMm, [&](double gapMm) { return stepsIn(gapMm) > 1; });
    if (wholeCount == std::ssize(gapsMm) && firstGap != gapsMm.end() &&
        2 * std::ranges::count(gapsMm, 1.0, stepsIn) >= wholeCount) {
        double missing = 0;
        for (const double gapMm : gapsMm) missing += stepsIn(gapMm) - 1;
        const auto below = firstGap - gapsMm.begin() + 1;
        series.warnings.push_back(fmt::format(
            "{} missing, the first after image {}; the gaps are interpolated.",
            missing == 1 ? "1 slice is" : fmt::format("{} slices are", missing),
            series.isNumberedBackwards
                ? std::ranges::find_if(gapsMm.rbegin(), gapsMm.rend(), [&](double g) { return stepsIn(g) > 1; }) -
                      gapsMm.rbegin() + 1
                : below));
        return;
    }
    series.warnings.push_back(fmt::format(
        "The slices lie unevenly, {} to {} mm apart; each keeps its position, and the gaps are interpolated.",
        formatNumber(least, 3), formatNumber(most, 3)));
}

/// Names each frame by what sets it apart from the others.
std::vector<FrameInfo> describeFrames(const std::vector<Slices>& stacks) {
    const auto imageOf = [](const Slices& stack) { return stack[stack.size() / 2].image; };
    const auto differs = [&](const auto& property) {
        return std::ranges::any_of(
            stacks, [&](const Slices& s) { return property(imageOf(s)) != property(imageOf(stacks[0])); });
    };
    const bool hasEchoes = differs([](const Image* image) { return image->frameKeys[EchoMs]; });
    const bool hasBValues = differs([](const Image* image) { return image->bValue; });
    const bool hasComponents = differs([](const Image* image) { return image->frameKeys[Component]; });
    std::vector<FrameInfo> frames;
    for (const Slices& stack : stacks) {
        const Image& image = *imageOf(stack);
        std::string label;
        if (hasComponents)
            label += std::array{"magnitude ", "real ", "imaginary ",
                                "phase or map "}[static_cast<std::size_t>(image.frameKeys[Component])];
        if (hasEchoes) label += "TE " + formatNumber(image.frameKeys[EchoMs], 3) + " ms ";
        if (hasBValues && image.bValue) label += "b " + formatNumber(*image.bValue);
        frames.push_back({std::string(trimmed(label)), image.units});
    }
    return frames;
}

void describeFiles(const std::vector<Slices>& stacks, Series& series) {
    std::set<const File*> seen;
    std::vector<PetFacts> petFacts;
    for (const Slices& stack : stacks) {
        for (const Slice& slice : stack) {
            if (!seen.insert(slice.file.get()).second) continue;
            series.files.push_back(slice.file->path);
            series.isLossy = series.isLossy || slice.file->series.isLossy;
            if (slice.file->pet) petFacts.push_back(*slice.file->pet);
        }
    }
    if (series.isLossy) series.warnings.emplace_back("The images went through lossy compression.");
    if (petFacts.empty()) return;
    series.suvInputs = suvInputsOf(std::move(petFacts));
    const auto outcome = series.suvInputs->factorFor(std::nullopt);
    if (const auto* obstacle = std::get_if<std::string>(&outcome)) {
        series.warnings.push_back("There is no SUV: " + *obstacle + ".");
    } else {
        series.suvBwFactor = std::get<double>(outcome);
    }
}

Series seriesOf(const Frames& frames) {
    const Slices& slices = *std::ranges::max_element(frames.stacks, {}, &Slices::size);
    const Slice& middle = frames.stacks[0][frames.stacks[0].size() / 2];
    const auto numberOf = [](const Slice& slice) {
        return std::pair(slice.image->frameKeys[Instance], slice.image->frameInFile);
    };
    Series series = middle.file->series;
    series.source = slices[0].file->path;
    series.geometry = geometryOf(slices);
    series.hasOrientation = middle.image->placement.has_value();
    series.hasSpacing = middle.image->spacingMm.has_value();
    series.isNumberedBackwards = numberOf(slices.front()) > numberOf(slices.back());
    series.isColour = middle.file->format.isColour();
    series.isScout = middle.image->isScout;
    series.units = middle.image->units;
    series.storedWindows = middle.image->windows;
    series.frameCount = static_cast<int>(frames.stacks.size());
    series.frames = describeFrames(frames.stacks);
    series.warnings.insert(series.warnings.end(), frames.warnings.begin(), frames.warnings.end());
    describeFiles(frames.stacks, series);
    warnAboutGeometry(series);
    series.load = [stacks = std::make_shared<const std::vector<Slices>>(frames.stacks)](int frame, Job& job) {
        return loadStack(stacks->at(frame), job);
    };
    series.loadPreview = [middle](Job& job) { return loadStack({middle}, job).volume; };
    return series;
}

/// Anonymisers sometimes give all images one instance UID, so a copy must also lie at the same place and time.
std::string identityOf(const File& file) {
    const Image& image = file.images[0];
    const PatientPoint origin = image.placement.value_or(Placement{}).origin;
    return fmt::format("{} {} {} {} {} {}", file.series.uid, file.instanceUid, origin.x, origin.y, origin.z,
                       image.frameKeys[Instance]);
}

void addSegmentation(const FilePtr& file, std::vector<Series>& assembled, std::vector<SkippedFile>& skipped) try {
    Series series = segmentationOf(file);
    for (int part = 2; std::ranges::count(assembled, series.uid, &Series::uid) > 0; ++part)
        series.uid = fmt::format("{}#{}", file->series.uid, part);
    assembled.push_back(std::move(series));
} catch (const FileError& error) {
    skipped.push_back({file->path, error.cause(), error.remedy()});
}

}  // namespace

std::vector<Series> assemble(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped) {
    std::map<std::string, Slices> bySeries;
    std::set<std::string> instances;
    std::vector<Series> assembled;
    for (const FilePtr& file : files) {
        if (!file->instanceUid.empty() && !instances.insert(identityOf(*file)).second) {
            skipped.push_back({file->path, "a second copy of an image", "Nothing is missing.", false});
            continue;
        }
        if (!file->series.segments.empty()) {
            addSegmentation(file, assembled, skipped);
            continue;
        }
        for (const Image& image : file->images) bySeries[file->series.uid].push_back({file, &image});
    }
    for (const auto& [uid, slices] : bySeries) {
        int part = 0;
        for (const Frames& frames : sortIntoVolumes(slices)) {
            try {
                assembled.push_back(seriesOf(frames));
                if (++part > 1) assembled.back().uid += fmt::format("#{}", part);
            } catch (const FileError& error) {
                std::set<Path> paths;
                for (const Slices& stack : frames.stacks) {
                    for (const Slice& slice : stack) paths.insert(slice.file->path);
                }
                for (const Path& path : paths) skipped.push_back({path, error.cause(), error.remedy()});
            }
        }
    }
    return assembled;
}

}  // namespace trivox::dicom
