#include "io/dicom/passes.h"

#include <algorithm>

namespace trivox::dicom {
namespace {

/// Looking only so far back keeps the time linear.
constexpr std::ptrdiff_t kRecent = 64;

/// Joins the groups that continue each other. Nothing unless some overlap, or stand apart sideways.
std::vector<Positions> chained(std::vector<Positions> groups, double stepMm) {
    std::ranges::stable_sort(groups, {}, [](const Positions& group) { return group.depthsMm().front(); });
    const auto jumps = [&](const Positions& from, const Positions& to) {
        const Slice& last = from.images().back()[0];
        const double gapMm = std::abs(to.depthsMm().front() - from.depthsMm().back());
        // A gantry tilts by 30° at most.
        return sideShiftOf(last, to.images()[0][0]) > 0.25 + 0.6 * gapMm / (last.image->size.y * last.spacingMm().y);
    };
    const auto parts = [&](const Positions& a, const Positions& b) { return a.overlaps(b) || jumps(a, b); };
    if (std::ranges::adjacent_find(groups, parts) == groups.end()) return {};

    std::vector<std::pair<const Positions*, Slices>> chains;
    for (const Positions& group : groups) {
        const auto oldest = chains.end() - std::min(std::ssize(chains), kRecent);
        auto chain = std::find_if(oldest, chains.end(), [&](const auto& other) {
            const double gapMm = group.depthsMm().front() - other.first->depthsMm().back();
            return !parts(*other.first, group) && gapMm < 2.5 * std::max(group.stepMm(), stepMm);
        });
        if (chain == chains.end()) chain = chains.emplace(chains.end());
        chain->first = &group;
        std::ranges::copy(group.all(), std::back_inserter(chain->second));
    }
    std::vector<Positions> result;
    result.reserve(chains.size());
    for (auto& [last, slices] : chains) result.emplace_back(std::move(slices), groups[0].normal());
    return result.size() > 1 ? result : std::vector<Positions>{};
}

/// Whether each group fills the gaps that the slices of the others leave.
bool areInterleaved(const std::vector<Positions>& groups, const Positions& whole) {
    const double wholeStepMm = whole.stepMm();
    return std::ranges::all_of(groups, [&](const Positions& group) {
        const double stepMm = group.stepMm();
        const double slackMm = std::min(group.depthsMm().front() - whole.depthsMm().front(),
                                        whole.depthsMm().back() - group.depthsMm().back());
        const double steps = stepMm / wholeStepMm;
        return steps > 1.5 && std::abs(steps - std::round(steps)) < 0.1 &&
               slackMm<stepMm&& static_cast<double>(group.count()) * steps> 0.7 * static_cast<double>(whole.count()) &&
               group.images()[0][0].image->thicknessMm.value_or(0) < 0.75 * stepMm;
    });
}

/// Whether it has three positions or more, and no gap.
bool isEven(const Positions& run) {
    const double lengthMm = run.depthsMm().back() - run.depthsMm().front();
    return run.count() >= 3 && std::abs(lengthMm / run.stepMm() + 1 - static_cast<double>(run.count())) < 0.1;
}

/// Two even runs of slices that nothing but their positions and numbers tells apart.
std::vector<Positions> latticesOf(const Positions& positions) {
    const std::vector<double>& depthsMm = positions.depthsMm();
    if (positions.most() > 1 || positions.count() < 6) return {};
    for (const double stepMm : {depthsMm[1] - depthsMm[0], depthsMm[2] - depthsMm[0]}) {
        double nextMm = depthsMm[0];
        std::vector<Positions> runs = groupedBy(positions, [&](const Slice& slice) {
            const double depthMm = glm::dot(slice.placement().origin.vec(), positions.normal());
            if (std::abs(depthMm - nextMm) > 0.02 * stepMm) return 1;
            nextMm = depthMm + stepMm;
            return 0;
        });
        if (runs.size() != 2 || !isEven(runs[0]) || !isEven(runs[1])) continue;
        // One stack that lacks a slice near each end would look the same, but be numbered straight through.
        for (const Key key : {Key::AcquiredAt, Key::Instance}) {
            const auto rangeOf = [&](const Positions& run) {
                const auto [least, most] =
                    std::ranges::minmax(run.all(), {}, [&](const Slice& s) { return s.key(key); });
                return Vec2(least.key(key), most.key(key));
            };
            const bool areApart =
                rangeOf(runs[0])[1] < rangeOf(runs[1])[0] || rangeOf(runs[1])[1] < rangeOf(runs[0])[0];
            const bool isEvenAsAWhole = isEven(positions);
            if (areApart && !isEvenAsAWhole) return runs;
        }
    }
    return {};
}

}  // namespace

std::vector<Positions> stationsOf(const Positions& positions) {
    constexpr double kLeastShift = 0.05;
    std::vector<Slice> firsts;
    std::vector<Positions> groups = groupedBy(positions, [&](const Slice& slice) {
        const auto oldest = firsts.end() - std::min(std::ssize(firsts), kRecent);
        auto found = std::find_if(oldest, firsts.end(),
                                  [&](const Slice& first) { return sideShiftOf(first, slice) < kLeastShift; });
        if (found == firsts.end()) found = firsts.insert(firsts.end(), slice);
        return static_cast<double>(found - firsts.begin());
    });
    // Where each slice has a corner of its own, they are placed one by one.
    if (positions.most() == 1 && groups.size() == positions.count()) return {};
    return chained(std::move(groups), positions.stepMm());
}

std::vector<Positions> passesOf(const Positions& positions) {
    for (const Key key :
         {Key::StackId, Key::Reconstruction, Key::Acquisition, Key::TimePoint, Key::AcquiredAt, Key::Count}) {
        std::vector<Positions> groups = key == Key::Count ? latticesOf(positions) : groupedBy(positions, key);
        std::size_t positionsInGroups = 0;
        for (const Positions& group : groups) positionsInGroups += group.count();
        // A key that changes with nearly every slice marks no passes, and one over equal positions marks frames.
        if (groups.empty() || positionsInGroups < 2 * groups.size() ||
            positionsInGroups == groups.size() * positions.count() ||
            (key != Key::Reconstruction && areInterleaved(groups, positions)))
            continue;
        // A whole that is regular is not cut into parts that are not.
        const auto isRegular = [](const Positions& own) { return own.isBalanced() && isEven(own); };
        if (key != Key::Reconstruction && isRegular(positions) && !std::ranges::all_of(groups, isRegular)) continue;
        // Slices that are excited together, or within one second, share a time without being a pass.
        if (key == Key::AcquiredAt && std::ranges::any_of(groups, [&](const Positions& group) {
                return group.count() < 3 ||
                       group.stepMm() > 2.1 * group.images()[0][0].image->thicknessMm.value_or(0) ||
                       group.images()[0][0].file->displaySet.modality == "MR";
            }))
            continue;
        if (auto passes = chained(std::move(groups), positions.stepMm()); !passes.empty()) return passes;
    }
    return {};
}

}  // namespace trivox::dicom
