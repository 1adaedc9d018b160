
#include "scene/findings/recist.h"
#include "scene/findings/figures.h"
#include "tests/runner/catch.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using enum recist::Category;
using LesionRole = FindingTag::Role;
using LesionStatus = FindingTag::Status;

constexpr double kGone = 0, kTiny = -1, kUnseen = -2, kNotEvaluable = -3, kProgressed = -4, kUnmeasured = -5;

recist::Lesion lesionOf(LesionRole role, const std::vector<double>& sizesMm, bool isNode = false,
                        const std::string& organ = "") {
    recist::Lesion lesion{{"2.25.1", "It", role, isNode, organ}};
    const std::map<double, LesionStatus> statuses{{kGone, LesionStatus::Absent},
                                                  {kTiny, LesionStatus::TooSmall},
                                                  {kNotEvaluable, LesionStatus::NotEvaluable},
                                                  {kProgressed, LesionStatus::Progressed},
                                                  {kUnmeasured, LesionStatus::Present}};
    for (const double mm : sizesMm) {
        lesion.readings.emplace_back();
        if (mm != kUnseen)
            lesion.readings.back() =
                mm > 0 ? recist::Reading{LesionStatus::Present, mm} : recist::Reading{statuses.at(mm)};
    }
    return lesion;
}

recist::Lesion targetOf(const std::vector<double>& sizesMm, const std::string& organ = "") {
    return lesionOf(LesionRole::Target, sizesMm, false, organ);
}

recist::Lesion nodeOf(const std::vector<double>& sizesMm) {
    return lesionOf(LesionRole::Target, sizesMm, true);
}

recist::Assessment lastAssessmentOf(const std::vector<recist::Lesion>& lesions) {
    return recist::assess(lesions, std::vector<std::string>(lesions[0].readings.size(), "a study")).back();
}

TEST_CASE("RECIST 1.1 holds on both sides of each of its thresholds") {
    const auto nonTarget = [](const std::vector<double>& sizes, bool isNode = false) {
        return lesionOf(LesionRole::NonTarget, sizes, isNode);
    };
    const auto [why, lesions,
                expected] = GENERATE_REF(table<const char*, std::vector<recist::Lesion>, recist::Category>({
        {"exactly 30% less", {targetOf({30.1, 21}), targetOf({19.9, 14})}, PartialResponse},
        {"just under that", {targetOf({50, 35.1})}, StableDisease},
        {"exactly 20% and 5 mm more", {targetOf({25, 30})}, ProgressiveDisease},
        {"20%, but under 5 mm", {targetOf({20, 24.9})}, StableDisease},
        {"5 mm, but under 20%", {targetOf({100, 119.9})}, StableDisease},
        {"against the nadir, though far below the baseline", {targetOf({100, 40, 48})}, ProgressiveDisease},
        {"a response lasts until then", {targetOf({100, 40, 47.9})}, PartialResponse},
        {"the nadir need not be the last", {targetOf({60, 50, 56, 60})}, ProgressiveDisease},
        {"a normal node is no disease, though the sum is not 0",
         {targetOf({20, kGone}), nodeOf({15, 9.9})},
         CompleteResponse},
        {"one of 10 mm is", {targetOf({20, kGone}), nodeOf({15, 10})}, PartialResponse},
        {"normal nodes may grow", {nodeOf({20, 4, 9}), nodeOf({20, 4, 9})}, CompleteResponse},
        {"too small to measure is 5 mm", {targetOf({10, kTiny})}, PartialResponse},
        {"a lesion returns after a complete response", {targetOf({20, kGone, 3})}, ProgressiveDisease},
        {"after a partial one, only the sum counts",
         {targetOf({20, kGone, 3}), targetOf({40, 30, 30})},
         PartialResponse},
        {"a non-target remains", {targetOf({20, kGone}), nonTarget({kUnmeasured, kUnmeasured})}, PartialResponse},
        {"it progresses", {targetOf({20, 10}), nonTarget({kUnmeasured, kProgressed})}, ProgressiveDisease},
        {"a new lesion", {targetOf({20, kGone}), lesionOf(LesionRole::NewLesion, {kUnseen, 4})}, ProgressiveDisease},
        {"only non-targets", {nonTarget({kUnmeasured, kUnmeasured})}, NeitherCompleteNorProgressive},
        {"and those gone", {nonTarget({kUnmeasured, kGone}), nonTarget({12, 8}, true)}, CompleteResponse},
        {"the least that a target may be", {targetOf({10, 10}), nodeOf({15, 15})}, StableDisease},
    }));
    INFO(why);
    const recist::Assessment assessed = lastAssessmentOf(lesions);
    CHECK(assessed.obstacles.empty());
    CHECK(assessed.category == expected);
}

TEST_CASE("RECIST proposes nothing from incomplete data, and says why") {
    const auto [why, lesions] = GENERATE(table<const char*, std::vector<recist::Lesion>>({
        {"no confirmed observation", {targetOf({20, 40}), targetOf({20, kUnseen})}},
        {"no confirmed observation", {targetOf({20, kUnseen, 20})}},
        {"no confirmed observation", {targetOf({20, 10}), lesionOf(LesionRole::NonTarget, {kUnmeasured, kUnseen})}},
        {"not evaluable", {targetOf({20, kNotEvaluable})}},
        {"no long axis", {targetOf({20, kUnmeasured})}},
        {"under 10 mm", {targetOf({9.9, 20})}},
        {"under 15 mm", {nodeOf({14.9, 30})}},
        {"more than 5", std::vector(6, targetOf({20, 20}))},
        {"in one organ", {targetOf({20, 20}, "Liver"), targetOf({20, 20}, "liver "), targetOf({20, 20}, "LIVER")}},
        {"at the baseline", {targetOf({20, 20}), lesionOf(LesionRole::NewLesion, {5, 5})}},
    }));
    const recist::Assessment assessed = lastAssessmentOf(lesions);
    CHECK_FALSE(assessed.category);
    REQUIRE_FALSE(assessed.obstacles.empty());
    CHECK_THAT(assessed.obstacles[0], Contains(why));
}

TEST_CASE("Lean body mass and doubling time follow their formulas") {
    CHECK(*leanBodyMassKg(80, 180, "M") == Approx(61.73).margin(0.01));
    CHECK(*leanBodyMassKg(60, 165, "F") == Approx(39.29).margin(0.01));
    CHECK_FALSE(leanBodyMassKg(60, 165, "O"));
    CHECK(*doublingDaysOf({.volumeMl = 1}, {.volumeMl = 4}, 300) == Approx(150));
    CHECK(*doublingDaysOf({.longMm = 10}, {.longMm = 20}, 300) == Approx(100));
    CHECK_FALSE(doublingDaysOf({.volumeMl = 2}, {.volumeMl = 1}, 300));
}

}  // namespace
}  // namespace trivox::test
