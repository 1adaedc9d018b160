// Images are first split until no position is left with two, by the keys that outrank others first. The stacks that
// come of it are then gathered again: those on the same positions are the frames of one volume.
#include "io/dicom/frame_sorting.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "io/dicom/passes.h"
#include "io/dicom/ranking.h"

namespace trivox::dicom {
namespace {

constexpr std::array kContrastKeys{Key::Dimension1, Key::Dimension2,  Key::Dimension3, Key::Component, Key::Dixon,
                                   Key::EchoMs,     Key::InversionMs, Key::BValue,     Key::Direction, Key::EchoNumber,
                                   Key::FlipAngle,  Key::Derived,     Key::Variant};
constexpr std::array kTimeKeys{Key::TimePoint,  Key::PhasePercent,   Key::TriggerMs, Key::ReferenceS,
                               Key::AcquiredAt, Key::Reconstruction, Key::ContentAt};

struct Stack {
    Positions positions;
    std::string warning = {};
};

/// A key names frames when its values tell images at one position apart, and make no more frames than there must be.
/// One that varies from slice to slice, as a trigger time may, does not.
bool namesFrames(const std::vector<Positions>& groups, const Positions& whole) {
    std::size_t frames = 0;
    for (const Positions& group : groups) frames += group.most();
    const auto isFrame = [&](const Positions& group) {
        return group.most() < whole.most() && 2 * group.count() > whole.count();
    };
    return !groups.empty() && (frames <= whole.most() || std::ranges::all_of(groups, isFrame));
}

/// Two contrasts whose slices alternate without ever meeting.
bool areStaggeredContrasts(const std::vector<Positions>& groups, Key key) {
    if (groups.size() < 2 || key < Key::Component || key > Key::BValue) return false;
    const auto valueOf = [&](const Positions& group) { return group.images()[0][0].key(key); };
    const auto areAlike = [&](const Positions& a, const Positions& b) {
        return a.count() < 2 || b.count() < 2 || !a.overlaps(b) || valueOf(a) == FrameKeys::kUnknown ||
               valueOf(a) > 0.9 * valueOf(b);
    };
    return !groups[0].images()[0][0].image->keys.known(Key::Dimension1) &&
           std::ranges::adjacent_find(groups, areAlike) == groups.end();
}

/// A few single positions that were scanned again, as where two acquisitions meet.
bool hasOnlySeams(const Positions& positions) {
    const auto isRepeated = [](const Slices& here) { return here.size() > 1; };
    const auto areRepeated = [&](const Slices& a, const Slices& b) { return isRepeated(a) && isRepeated(b); };
    return 2 * std::ranges::count_if(positions.images(), isRepeated) < std::ssize(positions.images()) &&
           std::ranges::adjacent_find(positions.images(), areRepeated) == positions.images().end();
}

/// The image of a repeated position that goes best with a neighbour.
Slices::const_iterator nearestTo(const Slice& neighbour, const Slices& here) {
    return std::ranges::min_element(here, {}, [&](const Slice& slice) {
        const auto distanceBy = [&](Key key) {
            return slice.key(key) == neighbour.key(key) ? 0 : std::abs(slice.key(key) - neighbour.key(key));
        };
        return std::array{distanceBy(Key::StackId), distanceBy(Key::Acquisition), distanceBy(Key::TimePoint),
                          distanceBy(Key::AcquiredAt)};
    });
}

void splitIntoStacks(const Positions& positions, std::vector<Stack>& stacks);

void splitAtSeams(const Positions& positions, std::vector<Stack>& stacks) {
    Slices kept;
    Slices extra;
    for (const Slices& here : positions.images()) {
        const auto chosen = nearestTo(kept.empty() ? positions.images()[1][0] : kept.back(), here);
        for (auto slice = here.begin(); slice != here.end(); ++slice)
            (slice == chosen ? kept : extra).push_back(*slice);
    }
    stacks.push_back({{kept, positions.normal()},
                      fmt::format("{} a position of this volume, and {} listed apart.",
                                  extra.size() == 1 ? "1 image repeats" : fmt::format("{} images repeat", extra.size()),
                                  extra.size() == 1 ? "is" : "are")});
    for (const Positions& seam : groupedBy({extra, positions.normal()}, [&](const Slice& slice) {
             return std::round(glm::dot(slice.placement().origin.vec(), positions.normal()) / (5 * kSamePositionMm));
         }))
        splitIntoStacks(seam, stacks);
}

/// The first way of parting them that holds; none when only ranking is left.
std::vector<Positions> partsOf(const Positions& positions) {
    const bool repeats = positions.most() > 1;
    if (auto groups = groupedBy(positions, Key::Units); !groups.empty()) return groups;
    for (const Key key : kContrastKeys) {
        auto groups = groupedBy(positions, key);
        if ((repeats && namesFrames(groups, positions) && (key < Key::Direction || !hasOnlySeams(positions))) ||
            areStaggeredContrasts(groups, key))
            return groups;
    }
    for (const Key key : kTimeKeys) {
        if (!repeats || hasOnlySeams(positions)) break;
        if (auto groups = groupedBy(positions, key); namesFrames(groups, positions)) return groups;
    }
    if (auto passes = passesOf(positions); !passes.empty()) return passes;
    // Numbers come last, and only where counting cannot do.
    if (!repeats || positions.isBalanced() || hasOnlySeams(positions)) return {};
    auto groups = groupedBy(positions, Key::Acquisition);
    return namesFrames(groups, positions) ? groups : std::vector<Positions>{};
}

void splitIntoStacks(const Positions& positions, std::vector<Stack>& stacks) {
    const std::vector<Positions> parts = partsOf(positions);
    for (const Positions& part : parts) splitIntoStacks(part, stacks);
    if (!parts.empty()) return;
    if (positions.most() == 1) return stacks.push_back({positions});
    if (hasOnlySeams(positions)) return splitAtSeams(positions, stacks);
    const Ranking ranking = rankedIntoFrames(positions);
    for (const Slices& frame : ranking.frames) {
        stacks.push_back({{frame, positions.normal()},
                          ranking.isDoubtful
                              ? "Some positions have more images than others, and nothing says which frame each "
                                "belongs to; they are taken in order."
                              : ""});
    }
}

/// A frame may lack slices. One that reaches beyond the others, in another acquisition, is a pass of its own.
bool isFrameOf(const Positions& stack, const Positions& fullest) {
    const std::size_t shared = stack.countSharedWith(fullest);
    const Slice& own = stack.images()[0][0];
    const Slice& other = fullest.images()[0][0];
    const bool hasOtherContrast =
        std::ranges::any_of(kContrastKeys, [&](Key key) { return own.key(key) != other.key(key); });
    return 2 * shared > stack.count() + fullest.count() - shared && (shared == stack.count() || hasOtherContrast);
}

/// For each key, the median over a stack: its slices may have been acquired in any order.
FrameKeys typicalKeysOf(const Slices& stack) {
    FrameKeys typical;
    std::vector<double> values(stack.size());
    for (int key = 0; key < static_cast<int>(Key::Count); ++key) {
        std::ranges::transform(stack, values.begin(),
                               [&](const Slice& slice) { return slice.key(static_cast<Key>(key)); });
        std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
        typical.set(static_cast<Key>(key), values[values.size() / 2]);
    }
    return typical;
}

/// A position that no frame lacks, if there is one.
std::optional<double> commonDepthMmOf(const std::vector<const Stack*>& members) {
    const std::vector<double>& depthsMm = members.back()->positions.depthsMm();
    const auto common = std::ranges::find_if(depthsMm, [&](double depthMm) {
        return std::ranges::all_of(members,
                                   [&](const Stack* stack) { return stack->positions.at(depthMm) != nullptr; });
    });
    return common == depthsMm.end() ? std::nullopt : std::optional(*common);
}

Frames framesOf(const std::vector<const Stack*>& members) {
    std::vector<std::pair<FrameKeys, const Stack*>> ordered;
    ordered.reserve(members.size());
    // The median of a frame that lacks slices may fall before that of the frame ahead of it.
    const bool areAllWhole = members.back()->positions.count() == members[0]->positions.count();
    const auto depthMm = areAllWhole ? std::nullopt : commonDepthMmOf(members);
    for (const Stack* stack : members)
        ordered.emplace_back(typicalKeysOf(depthMm ? *stack->positions.at(*depthMm) : stack->positions.all()), stack);
    std::ranges::stable_sort(ordered, [](const auto& a, const auto& b) { return a.first < b.first; });
    Frames frames;
    for (const auto& [keys, stack] : ordered) {
        frames.stacks.push_back(stack->positions.all());
        if (const std::size_t lacking = members[0]->positions.count() - stack->positions.count(); lacking > 0)
            frames.warnings.push_back(fmt::format("Frame {} lacks {} of its slices.", frames.stacks.size(), lacking));
        if (!stack->warning.empty() && std::ranges::count(frames.warnings, stack->warning) == 0)
            frames.warnings.push_back(stack->warning);
    }
    return frames;
}

void addVolumesOf(const Positions& station, std::vector<Frames>& volumes) {
    constexpr std::ptrdiff_t kRecentVolumes = 512;
    std::vector<Stack> stacks;
    splitIntoStacks(station, stacks);
    std::ranges::stable_sort(stacks, std::greater{}, [](const Stack& stack) { return stack.positions.count(); });
    std::vector<std::vector<const Stack*>> gathered;
    for (const Stack& stack : stacks) {
        const auto volume =
            std::find_if(gathered.end() - std::min(std::ssize(gathered), kRecentVolumes), gathered.end(),
                         [&](const auto& members) { return isFrameOf(stack.positions, members[0]->positions); });
        (volume == gathered.end() ? gathered.emplace_back() : *volume).push_back(&stack);
    }
    for (const auto& members : gathered) volumes.push_back(framesOf(members));
}

}  // namespace

std::vector<Frames> sortIntoFrames(const Slices& slices) {
    const Positions all(slices, slices[0].placement().normal());
    std::vector<Frames> volumes;
    const std::vector<Positions> stations = stationsOf(all);
    for (const Positions& station : stations) addVolumesOf(station, volumes);
    if (stations.empty()) addVolumesOf(all, volumes);
    return volumes;
}

}  // namespace trivox::dicom
