#include "io/dicom/image_sets.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/text.h"
#include "io/dicom/stack.h"
#include "io/dicom/suv.h"
#include "scene/layout/viewports.h"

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

const Slice& middleOf(const Slices& stack) {
    return stack[stack.size() / 2];
}

std::vector<FrameInfo> describeFrames(const Frames& frames) {
    std::vector<FrameKeys> keys;
    for (const Slices& stack : frames.stacks) {
        keys.push_back(middleOf(stack).image->keys);
        // A frame begins with whichever slice came first.
        for (const Key key : {Key::TriggerMs, Key::ReferenceS, Key::AcquiredAt, Key::ContentAt})
            keys.back().set(key,
                            std::ranges::min(stack, {}, [&](const Slice& slice) { return slice.key(key); }).key(key));
    }
    std::vector<FrameValues> values = frameValuesOf(keys);
    for (FrameValues& own : values) own.timeS = frames.slabs.empty() ? own.timeS : std::nullopt;
    const std::vector<std::string> labels = labelsOf(values);
    std::vector<FrameInfo> all;
    for (std::size_t frame = 0; frame < values.size(); ++frame) {
        const ImageHeader& image = *middleOf(frames.stacks[frame]).image;
        all.push_back({values[frame], labels[frame], image.values.units, image.windows,
                       image.values.valueFromModality.value_or(Rescale{})});
        if (!frames.slabs.empty()) all.back().grid = geometryOf(frames.stacks[frame]).grid();
    }
    return all;
}

void describeSuv(std::vector<PetFacts> facts, Frames& frames, DisplaySet& displaySet) {
    const auto correction = DecayCorrection::of(facts);
    bool isCorrected = false;
    for (Slices& stack : frames.stacks) {
        for (Slice& slice : stack) {
            if (correction && slice.image->keys.known(Key::AcquiredAt))
                slice.decayFactor = correction->factorFor(slice.key(Key::AcquiredAt), slice.image->keys.durationS);
            isCorrected = isCorrected || slice.decayFactor != 1;
        }
    }
    SuvInputs& inputs = displaySet.suvInputs.emplace(suvInputsOf(std::move(facts)));
    if (isCorrected)
        inputs.assumptions.emplace_back(
            "The images were acquired at several times without decay correction; their values are "
            "corrected to the time of the first.");
    const auto outcome = inputs.factorFor(std::nullopt);
    if (const auto* obstacle = std::get_if<SuvObstacle>(&outcome)) {
        displaySet.warnings.push_back("There is no SUV: " + obstacle->reason + ".");
    } else {
        displaySet.suvBwFactor = std::get<double>(outcome);
    }
    displaySet.warnings.insert(displaySet.warnings.end(), inputs.assumptions.begin(), inputs.assumptions.end());
}

void describeFiles(Frames& frames, DisplaySet& displaySet) {
    std::set<const File*> seen;
    std::set<std::string> unapplied;
    std::vector<PetFacts> petFacts;
    displaySet.instances.clear();
    for (const Slices& stack : frames.stacks) {
        for (const Slice& slice : stack) {
            const File& file = *slice.file;
            if (!seen.insert(&file).second) continue;
            displaySet.files.push_back(file.path());
            displaySet.instances.push_back(file.instance);
            displaySet.isLossy = displaySet.isLossy || file.displaySet.isLossy;
            unapplied.insert(file.displaySet.unapplied.begin(), file.displaySet.unapplied.end());
            if (file.pet && slice.image->values.units == displaySet.units) petFacts.push_back(*file.pet);
        }
    }
    displaySet.unapplied.assign(unapplied.begin(), unapplied.end());
    if (displaySet.isLossy) displaySet.warnings.emplace_back("The images went through lossy compression.");
    if (!petFacts.empty()) describeSuv(std::move(petFacts), frames, displaySet);
}

DisplaySetKind kindOf(const Frames& frames) {
    const Slice& first = frames.stacks[0][0];
    if (!frames.slabs.empty()) return DisplaySetKind::Stack;
    if (first.image->placement && (frames.stacks[0].size() > 1 || frames.stacks.size() == 1))
        return DisplaySetKind::Volume;
    const bool isTimed = first.image->keys.known(Key::ReferenceS) || first.image->keys.known(Key::TriggerMs);
    if (frames.stacks.size() > 1 && isTimed) return DisplaySetKind::Clip;
    return first.image->placement ? DisplaySetKind::Volume : DisplaySetKind::Stack;
}

}  // namespace

DisplaySet imageSetOf(Frames frames) {
    const Slices slices = *std::ranges::max_element(frames.stacks, {}, &Slices::size);
    const Slice middle = middleOf(frames.stacks[0]);
    const auto numberOf = [](const Slice& slice) {
        return std::pair(slice.key(Key::Instance), slice.image->frameInFile);
    };
    DisplaySet displaySet = middle.file->displaySet;
    displaySet.kind = kindOf(frames);
    displaySet.source = slices[0].file->path();
    displaySet.geometry = geometryOf(slices);
    displaySet.hasOrientation = displaySet.hasOrientation && middle.image->placement.has_value();
    displaySet.hasSpacing = middle.image->spacingMm.has_value();
    displaySet.isNumberedBackwards = numberOf(slices.front()) > numberOf(slices.back());
    displaySet.isColour = middle.file->format.isColour();
    displaySet.isScout = middle.image->isScout;
    displaySet.units = middle.image->values.units;
    displaySet.frameCount = static_cast<int>(frames.stacks.size());
    displaySet.frames = describeFrames(frames);
    displaySet.warnings.insert(displaySet.warnings.end(), frames.warnings.begin(), frames.warnings.end());
    describeFiles(frames, displaySet);
    warnAboutGeometry(displaySet);
    for (const Slices& slab : frames.slabs)
        displaySet.slabs.push_back(std::make_shared<const DisplaySet>(imageSetOf({{slab}})));

    const auto stacks = std::make_shared<const std::vector<Slices>>(std::move(frames.stacks));
    displaySet.load = [stacks, pool = stacks->size() > 1 ? makeReaderPool() : nullptr](int frame, Job& job) {
        return loadStack(stacks->at(frame), pool.get(), job);
    };
    displaySet.loadPreview = [stacks](Job& job) { return loadStack({middleOf(stacks->at(0))}, nullptr, job).volume; };
    if (stacks->size() == 1 && isWorthLoadingInParts(slices)) loadInParts(slices, displaySet);
    displaySet.sourcesOf = [stacks](int frame) {
        std::vector<SliceSource> sources;
        std::ranges::transform(stacks->at(frame), std::back_inserter(sources), &Slice::source);
        return sources;
    };
    return displaySet;
}

}  // namespace trivox::dicom
