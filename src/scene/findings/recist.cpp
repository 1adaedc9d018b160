#include "scene/findings/recist.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/text.h"

namespace trivox::recist {
namespace {

using Role = FindingTag::Role;
using Status = FindingTag::Status;

// In tenths of a millimetre, so that a sum on a threshold is not decided by rounding.
constexpr long kLeastTarget = 100;
constexpr long kLeastTargetNode = 150;
constexpr long kLeastAbnormalNode = 100;
constexpr long kTooSmallToMeasure = 50;
constexpr long kLeastProgression = 50;
constexpr int kMostTargets = 5;
constexpr int kMostTargetsPerOrgan = 2;

std::optional<long> tenthsOf(const std::optional<Reading>& reading) {
    if (!reading || reading->status == Status::NotEvaluable) return std::nullopt;
    if (reading->status == Status::Absent) return 0;
    if (reading->status == Status::TooSmall) return kTooSmallToMeasure;
    return reading->mm ? std::optional(std::lround(10 * *reading->mm)) : std::nullopt;
}

/// For a lymph node, back to normal.
bool isGone(const Lesion& lesion, std::size_t study) {
    const auto tenths = tenthsOf(lesion.readings[study]);
    return tenths &&
           (lesion.tag.isNode ? *tenths < kLeastAbnormalNode : lesion.readings[study]->status == Status::Absent);
}

std::vector<std::string> baselineObstaclesOf(const std::vector<Lesion>& lesions) {
    std::vector<std::string> obstacles;
    std::map<std::string, int> perOrgan;
    int targets = 0;
    for (const Lesion& lesion : lesions) {
        const FindingTag& tag = lesion.tag;
        if (tag.role == Role::NewLesion && lesion.readings[0])
            obstacles.push_back(tag.name + " is a new lesion, but was there at the baseline.");
        if (tag.role != Role::Target) continue;
        ++targets;
        const std::string organ = tag.isNode ? "lymph nodes" : caseFolded(trimmed(tag.organ));
        if (!organ.empty() && ++perOrgan[organ] == kMostTargetsPerOrgan + 1)
            obstacles.push_back(
                fmt::format("There are more than {} targets in one organ: {}.", kMostTargetsPerOrgan, organ));
        const long least = tag.isNode ? kLeastTargetNode : kLeastTarget;
        if (const auto tenths = tenthsOf(lesion.readings[0]); tenths && *tenths < least)
            obstacles.push_back(
                fmt::format("{} was under {} mm at the baseline, and so is no target.", tag.name, least / 10));
    }
    if (targets > kMostTargets) obstacles.push_back(fmt::format("There are more than {} targets.", kMostTargets));
    return obstacles;
}

/// What is missing in a study. What the user has called not evaluable only stops that study's own category.
void addGaps(const std::vector<Lesion>& lesions, std::size_t study, const std::string& studyName,
             std::vector<std::string>& lasting, std::vector<std::string>& own) {
    for (const Lesion& lesion : lesions) {
        const std::optional<Reading>& reading = lesion.readings[study];
        const bool wasSeen =
            std::any_of(lesion.readings.begin(), lesion.readings.begin() + static_cast<std::ptrdiff_t>(study),
                        [](const auto& earlier) { return earlier.has_value(); });
        const bool isTarget = lesion.tag.role == Role::Target;
        std::vector<std::string>& into = isTarget || study == 0 ? lasting : own;
        if (!reading) {
            if (lesion.tag.role != Role::NewLesion || wasSeen)
                into.push_back(fmt::format("{} has no confirmed observation in {}.", lesion.tag.name, studyName));
        } else if (reading->status == Status::NotEvaluable) {
            (study == 0 ? lasting : own)
                .push_back(fmt::format("{} is not evaluable in {}.", lesion.tag.name, studyName));
        } else if (isTarget && !tenthsOf(reading)) {
            into.push_back(fmt::format("{} has no {} axis in {}.", lesion.tag.name,
                                       lesion.tag.isNode ? "short" : "long", studyName));
        }
    }
}

std::optional<long> sumOf(const std::vector<Lesion>& lesions, std::size_t study) {
    std::optional<long> sum;
    for (const Lesion& lesion : lesions) {
        if (lesion.tag.role != Role::Target) continue;
        const auto tenths = tenthsOf(lesion.readings[study]);
        if (!tenths) return std::nullopt;
        sum = sum.value_or(0) + *tenths;
    }
    return sum;
}

struct Sums {
    long now = 0, baseline = 0, nadir = 0;
};

std::pair<Category, std::string> categoryOf(const std::vector<Lesion>& lesions, std::size_t study,
                                            const std::optional<Sums>& sums, bool hasRespondedCompletely) {
    using enum Category;
    for (const Lesion& lesion : lesions) {
        if (!lesion.readings[study] || isGone(lesion, study)) continue;
        if (lesion.tag.role == Role::NewLesion) return {ProgressiveDisease, "a new lesion"};
        if (lesion.tag.role == Role::NonTarget && lesion.readings[study]->status == Status::Progressed)
            return {ProgressiveDisease, "unequivocal progression of a non-target lesion"};
        if (hasRespondedCompletely && !lesion.tag.isNode)
            return {ProgressiveDisease, "a lesion is back after a complete response"};
    }
    const auto areGone = [&](Role role) {
        return std::ranges::all_of(lesions,
                                   [&](const Lesion& own) { return own.tag.role != role || isGone(own, study); });
    };
    if (areGone(Role::Target) && areGone(Role::NonTarget))
        return {CompleteResponse, "no lesion is left, and no node has 10 mm"};
    if (!sums) return {NeitherCompleteNorProgressive, "there are only non-target lesions, and some remain"};
    if (areGone(Role::Target)) return {PartialResponse, "the targets are gone, and non-target lesions remain"};
    if (5 * sums->now >= 6 * sums->nadir && sums->now - sums->nadir >= kLeastProgression)
        return {ProgressiveDisease, "the sum is at least 20% and 5 mm above the nadir"};
    if (10 * sums->now <= 7 * sums->baseline) return {PartialResponse, "the sum is at least 30% below the baseline"};
    return {StableDisease, "the sum has neither fallen by 30% nor risen by 20% and 5 mm"};
}

}  // namespace

std::vector<Assessment> assess(const std::vector<Lesion>& lesions, const std::vector<std::string>& studyNames) {
    const auto inMm = [](const std::optional<long>& tenths) {
        return tenths ? std::optional(static_cast<double>(*tenths) / 10) : std::nullopt;
    };
    std::vector<Assessment> all;
    std::vector<std::string> lasting = studyNames.empty() ? std::vector<std::string>{} : baselineObstaclesOf(lesions);
    std::optional<long> nadir;
    bool hasRespondedCompletely = false;
    for (std::size_t study = 0; study < studyNames.size(); ++study) {
        const auto sum = sumOf(lesions, study);
        const auto baseline = sumOf(lesions, 0);
        Assessment& own = all.emplace_back(Assessment{inMm(sum), inMm(baseline), inMm(nadir)});
        addGaps(lesions, study, studyNames[study], lasting, own.obstacles);
        own.obstacles.insert(own.obstacles.begin(), lasting.begin(), lasting.end());
        if (study > 0 && own.obstacles.empty()) {
            const auto sums = sum && baseline && nadir ? std::optional(Sums{*sum, *baseline, *nadir}) : std::nullopt;
            std::tie(own.category, own.reason) = categoryOf(lesions, study, sums, hasRespondedCompletely);
            hasRespondedCompletely = hasRespondedCompletely || own.category == Category::CompleteResponse;
        }
        if (sum) nadir = std::min(*sum, nadir.value_or(*sum));
    }
    return all;
}

}  // namespace trivox::recist
