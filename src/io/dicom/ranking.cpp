#include "io/dicom/ranking.h"

#include <algorithm>

namespace trivox::dicom {
namespace {

/// The frame of each image of a position; empty when it cannot tell.
using FrameNumbers = std::function<std::vector<int>(const Slices& here)>;

std::optional<std::vector<Slices>> framesBy(const Positions& positions, const FrameNumbers& numbersOf) {
    std::vector<Slices> frames(positions.most());
    for (const Slices& here : positions.images()) {
        const std::vector<int> numbers = numbersOf(here);
        if (numbers.size() != here.size() || numbers[0] < 0 || numbers.back() >= std::ssize(frames) ||
            std::ranges::adjacent_find(numbers, std::greater_equal{}) != numbers.end())
            return std::nullopt;
        for (std::size_t index = 0; index < here.size(); ++index) frames[numbers[index]].push_back(here[index]);
    }
    return frames;
}

std::vector<int> numbersFrom(const Slices& here, const std::function<double(const Slice&)>& numberOf) {
    std::vector<int> numbers;
    for (const Slice& slice : here) {
        const double number = numberOf(slice);
        numbers.push_back(number >= 0 && number < 1e9 ? static_cast<int>(number) : -1);
    }
    return numbers;
}

/// The whole positions show which values of a key each frame spans. An image between two spans is the first or the last
/// of its frame, and so are all others of its position.
std::optional<std::vector<Slices>> framesBySpans(const Positions& positions, Key key) {
    std::vector<double> starts(positions.most(), INFINITY);
    std::vector<double> ends(positions.most(), -INFINITY);
    for (const Slices& here : positions.images()) {
        for (std::size_t rank = 0; rank < here.size() && here.size() == positions.most(); ++rank) {
            starts[rank] = std::min(starts[rank], here[rank].key(key));
            ends[rank] = std::max(ends[rank], here[rank].key(key));
        }
    }
    for (std::size_t rank = 1; rank < starts.size(); ++rank) {
        if (!(ends[rank - 1] < starts[rank]) || !std::isfinite(starts[0])) return std::nullopt;
    }
    return framesBy(positions, [&](const Slices& here) {
        auto earlier = numbersFrom(
            here, [&](const Slice& s) { return std::ranges::upper_bound(starts, s.key(key)) - starts.begin() - 1; });
        auto later = numbersFrom(
            here, [&](const Slice& s) { return std::ranges::lower_bound(ends, s.key(key)) - ends.begin(); });
        const auto missOf = [&](const std::vector<int>& numbers) {
            double miss = 0;
            for (std::size_t index = 0; index < here.size(); ++index) {
                const int frame = numbers[index];
                if (frame < 0 || frame >= std::ssize(starts)) return std::numeric_limits<double>::infinity();
                miss += std::abs(here[index].key(key) - std::clamp(here[index].key(key), starts[frame], ends[frame]));
            }
            return miss;
        };
        if (earlier == later || missOf(earlier) < 0.9 * missOf(later)) return earlier;
        return missOf(later) < 0.9 * missOf(earlier) ? later : std::vector<int>{};
    });
}

}  // namespace

Ranking rankedIntoFrames(const Positions& positions) {
    if (!positions.isBalanced()) {
        for (const Key key : {Key::EchoMs, Key::InversionMs, Key::BValue, Key::TriggerMs, Key::ReferenceS,
                              Key::AcquiredAt, Key::ContentAt}) {
            if (auto frames = framesBySpans(positions, key)) return {std::move(*frames)};
        }
        // Scanners number either volume after volume, or position after position.
        const auto byVolume = [&](const Slice& s) {
            return (s.key(Key::Instance) - 1) / static_cast<double>(positions.count());
        };
        const auto byPosition = [&](const Slice& s) {
            return std::fmod(s.key(Key::Instance) - 1, static_cast<double>(positions.most()));
        };
        for (const std::function<double(const Slice&)>& numberOf :
             {std::function<double(const Slice&)>(byVolume), {byPosition}}) {
            if (auto frames = framesBy(positions, [&](const Slices& here) { return numbersFrom(here, numberOf); }))
                return {std::move(*frames)};
        }
    }
    Ranking ranking{std::vector<Slices>(positions.most()), !positions.isBalanced()};
    for (const Slices& here : positions.images()) {
        for (std::size_t rank = 0; rank < here.size(); ++rank) ranking.frames[rank].push_back(here[rank]);
    }
    return ranking;
}

}  // namespace trivox::dicom
