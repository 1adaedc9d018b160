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

void warnAboutGeometry(DisplaySet& displaySet) {
    const Geometry& geometry = displaySet.geometry;
    const Vec3 normal = geometry.grid().normalOf(2);
    const double tiltDegrees = glm::degrees(
        std::acos(std::min(1.0, glm::dot(normal, glm::normalize(geometry.grid().patientFromVoxel.linear[2])))));
    if (tiltDegrees > 0.1) {
        displaySet.warnings.push_back(fmt::format(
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
        displaySet.warnings.push_back(fmt::format(
            "{} missing, the first after image {}; the gaps are interpolated.",
            missing == 1 ? "1 slice is" : fmt::format("{} slices are", missing),
            displaySet.isNumberedBackwards
                ? std::ranges::find_if(gapsMm.rbegin(), gapsMm.rend(), [&](double g) { return stepsIn(g) > 1; }) -
                      gapsMm.rbegin() + 1
                : below));
        return;
    }
    displaySet.warnings.push_back(fmt::format(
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

void describeFiles(const std::vector<Slices>& stacks, DisplaySet& displaySet) {
    std::set<const File*> seen;
    std::vector<PetFacts> petFacts;
    for (const Slices& stack : stacks) {
        for (const Slice& slice : stack) {
            if (!seen.insert(slice.file.get()).second) continue;
            displaySet.files.push_back(slice.file->path);
            displaySet.isLossy = displaySet.isLossy || slice.file->displaySet.isLossy;
            if (slice.file->pet) petFacts.push_back(*slice.file->pet);
        }
    }
    if (displaySet.isLossy) displaySet.warnings.emplace_back("The images went through lossy compression.");
    if (petFacts.empty()) return;
    displaySet.suvInputs = suvInputsOf(std::move(petFacts));
    const auto outcome = displaySet.suvInputs->factorFor(std::nullopt);
    if (const auto* obstacle = std::get_if<std::string>(&outcome)) {
        displaySet.warnings.push_back("There is no SUV: " + *obstacle + ".");
    } else {
        displaySet.suvBwFactor = std::get<double>(outcome);
    }
}

DisplaySet displaySetOf(const Frames& frames) {
    const Slices& slices = *std::ranges::max_element(frames.stacks, {}, &Slices::size);
    const Slice& middle = frames.stacks[0][frames.stacks[0].size() / 2];
    const auto numberOf = [](const Slice& slice) {
        return std::pair(slice.image->frameKeys[Instance], slice.image->frameInFile);
    };
    DisplaySet displaySet = middle.file->displaySet;
    displaySet.source = slices[0].file->path;
    displaySet.geometry = geometryOf(slices);
    displaySet.hasOrientation = middle.image->placement.has_value();
    displaySet.hasSpacing = middle.image->spacingMm.has_value();
    displaySet.isNumberedBackwards = numberOf(slices.front()) > numberOf(slices.back());
    displaySet.isColour = middle.file->format.isColour();
    displaySet.isScout = middle.image->isScout;
    displaySet.units = middle.image->units;
    displaySet.storedWindows = middle.image->windows;
    displaySet.frameCount = static_cast<int>(frames.stacks.size());
    displaySet.frames = describeFrames(frames.stacks);
    displaySet.warnings.insert(displaySet.warnings.end(), frames.warnings.begin(), frames.warnings.end());
    describeFiles(frames.stacks, displaySet);
    warnAboutGeometry(displaySet);
    displaySet.load = [stacks = std::make_shared<const std::vector<Slices>>(frames.stacks)](int frame, Job& job) {
        return loadStack(stacks->at(frame), job);
    };
    displaySet.loadPreview = [middle](Job& job) { return loadStack({middle}, job).volume; };
    return displaySet;
}

/// Anonymisers sometimes give all images one instance UID, so a copy must also lie at the same place and time.
std::string identityOf(const File& file) {
    const Image& image = file.images[0];
    const PatientPoint origin = image.placement.value_or(Placement{}).origin;
    return fmt::format("{} {} {} {} {} {}", file.displaySet.uid, file.instanceUid, origin.x, origin.y, origin.z,
                       image.frameKeys[Instance]);
}

void addSegmentation(const FilePtr& file, std::vector<DisplaySet>& assembled, std::vector<SkippedFile>& skipped) try {
    DisplaySet displaySet = segmentationOf(file);
    for (int part = 2; std::ranges::count(assembled, displaySet.uid, &DisplaySet::uid) > 0; ++part)
        displaySet.uid = fmt::format("{}#{}", file->displaySet.uid, part);
    assembled.push_back(std::move(displaySet));
} catch (const FileError& error) {
    skipped.push_back({file->path, error.cause(), error.remedy()});
}

}  // namespace

std::vector<DisplaySet> assemble(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped) {
    std::map<std::string, Slices> byDisplaySet;
    std::set<std::string> instances;
    std::vector<DisplaySet> assembled;
    for (const FilePtr& file : files) {
        if (!file->instanceUid.empty() && !instances.insert(identityOf(*file)).second) {
            skipped.push_back({file->path, "a second copy of an image", "Nothing is missing.", false});
            continue;
        }
        if (!file->displaySet.segments.empty()) {
            addSegmentation(file, assembled, skipped);
            continue;
        }
        for (const Image& image : file->images) byDisplaySet[file->displaySet.uid].push_back({file, &image});
    }
    for (const auto& [uid, slices] : byDisplaySet) {
        int part = 0;
        for (const Frames& frames : sortIntoVolumes(slices)) {
            try {
                assembled.push_back(displaySetOf(frames));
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
