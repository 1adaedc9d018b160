#include "io/dicom/sorting.h"

#include <algorithm>
#include <map>

namespace trivox::dicom {
namespace {

/// Directions that differ by less move a pixel 250 mm away by under 0.1 mm.
constexpr double kDirectionTolerance = 4e-4;
constexpr double kSamePositionMm = 0.002;

/// Projections and clips each have their own window, sides and scale.
bool standsAlone(const Slice& slice) {
    const std::string& modality = slice.file->displaySet.modality;
    return !slice.image->placement && (slice.file->images.size() > 1 ||
                                       (modality != "OT" && modality != "CT" && modality != "MR" && modality != "SC"));
}

bool canStack(const Slice& a, const Slice& b) {
    if (a.file != b.file && (standsAlone(a) || standsAlone(b))) return false;
    const DisplaySet& first = a.file->displaySet;
    const DisplaySet& second = b.file->displaySet;
    return a.image->size == b.image->size && a.image->isScout == b.image->isScout &&
           a.file->format.isColour() == b.file->format.isColour() &&
           a.image->placement.has_value() == b.image->placement.has_value() &&
           first.isShownInverted == second.isShownInverted && first.identity.patientId == second.identity.patientId &&
           glm::length(a.spacingMm() / b.spacingMm() - 1.0) < kDirectionTolerance &&
           glm::length(a.placement().alongRow - b.placement().alongRow) < kDirectionTolerance &&
           glm::length(a.placement().alongColumn - b.placement().alongColumn) < kDirectionTolerance;
}

std::vector<Slices> parallelGroups(const Slices& slices) {
    // Looking only so far back keeps the time linear when every image has a direction of its own.
    constexpr std::ptrdiff_t kRecentGroups = 512;
    std::vector<Slices> groups;
    for (const Slice& slice : slices) {
        const auto oldest = groups.rbegin() + std::min(std::ssize(groups), kRecentGroups);
        const auto group =
            std::find_if(groups.rbegin(), oldest, [&](const Slices& g) { return canStack(g[0], slice); });
        (group == oldest ? groups.emplace_back() : *group).push_back(slice);
    }
    return groups;
}

/// The images at each position along the normal, in the order of their frame keys.
std::vector<Slices> positionsOf(Slices slices) {
    const Vec3 normal = slices[0].placement().normal();
    const auto depthOf = [&](const Slice& slice) { return glm::dot(slice.placement().origin.vec(), normal); };
    std::ranges::stable_sort(slices, {}, depthOf);
    std::vector<Slices> positions;
    for (const Slice& slice : slices) {
        if (positions.empty() || depthOf(slice) > depthOf(positions.back()[0]) + kSamePositionMm)
            positions.emplace_back();
        positions.back().push_back(slice);
    }
    for (Slices& here : positions)
        std::ranges::stable_sort(here, {}, [](const Slice& slice) { return slice.image->frameKeys; });
    return positions;
}

using KeyOf = std::function<std::vector<double>(const Slice&)>;

/// Nothing unless the key makes exactly `count` stacks, with no two images of one at the same position.
std::optional<std::vector<Slices>> splitBy(const std::vector<Slices>& positions, std::size_t count,
                                           const KeyOf& keyOf) {
    std::map<std::vector<double>, std::pair<const Slices*, Slices>> stacks;
    for (const Slices& here : positions) {
        for (const Slice& slice : here) {
            auto& [lastPosition, stack] = stacks[keyOf(slice)];
            if (lastPosition == &here || stacks.size() > count) return std::nullopt;
            lastPosition = &here;
            stack.push_back(slice);
        }
    }
    std::vector<Slices> result;
    result.reserve(stacks.size());
    for (auto& [key, entry] : stacks) result.push_back(std::move(entry.second));
    return result;
}

/// When some positions lack an image, counting would hand a later frame's image to an earlier frame.
std::optional<std::vector<Slices>> splitIncomplete(const std::vector<Slices>& positions, std::size_t count) {
    std::vector<KeyOf> candidates;
    for (const auto& keys : std::vector<std::vector<FrameKey>>{{Component, EchoMs},
                                                               {Component, EchoMs, TimePoint},
                                                               {Component, EchoMs, TriggerMs},
                                                               {Component, EchoMs, Acquisition}}) {
        candidates.emplace_back([keys](const Slice& slice) {
            std::vector<double> values(keys.size());
            std::ranges::transform(keys, values.begin(), [&](FrameKey key) { return slice.image->frameKeys[key]; });
            return values;
        });
    }
    // Scanners number either volume after volume, or position after position.
    candidates.emplace_back([&](const Slice& slice) {
        return std::vector{std::floor((slice.image->frameKeys[Instance] - 1) / static_cast<double>(positions.size()))};
    });
    candidates.emplace_back([&](const Slice& slice) {
        return std::vector{std::fmod(slice.image->frameKeys[Instance] - 1, static_cast<double>(count))};
    });
    for (const KeyOf& keyOf : candidates) {
        if (auto stacks = splitBy(positions, count, keyOf)) return stacks;
    }
    return std::nullopt;
}

void addVolumes(const Slices& group, std::vector<Frames>& volumes) {
    const std::vector<Slices> positions = positionsOf(group);
    const auto [fewest, most] = std::ranges::minmax(positions, {}, &Slices::size);
    auto stacks = fewest.size() == most.size() ? std::nullopt : splitIncomplete(positions, most.size());
    const bool isDoubtful = !stacks && fewest.size() != most.size();
    if (!stacks) {
        stacks.emplace(most.size());
        for (const Slices& here : positions) {
            for (std::size_t frame = 0; frame < here.size(); ++frame) (*stacks)[frame].push_back(here[frame]);
        }
    }

    // A stack with most of the positions is a frame with gaps; a smaller one is a volume of its own.
    Frames main;
    for (Slices& stack : *stacks) {
        if (2 * stack.size() > positions.size()) {
            if (stack.size() < positions.size())
                main.warnings.push_back("Frame " + std::to_string(main.stacks.size() + 1) + " lacks " +
                                        std::to_string(positions.size() - stack.size()) + " of its slices.");
            main.stacks.push_back(std::move(stack));
        } else {
            volumes.push_back({{std::move(stack)}, {}});
        }
    }
    if (isDoubtful)
        main.warnings.emplace_back(
            "Some positions have more images than others, and nothing says which frame each belongs to; they are taken "
            "in order.");
    if (!main.stacks.empty()) volumes.push_back(std::move(main));
}

}  // namespace

std::vector<Frames> sortIntoVolumes(const Slices& slices) {
    std::vector<Frames> volumes;
    for (const Slices& group : parallelGroups(slices)) addVolumes(group, volumes);
    std::ranges::stable_sort(volumes, std::greater{}, [](const Frames& frames) { return frames.stacks[0].size(); });
    return volumes;
}

}  // namespace trivox::dicom
