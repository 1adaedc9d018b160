#pragma once

#include "scene/hanging/traits.h"

namespace trivox {

/// What a series must be, or had better be: "plane is axial", or "prefer 3 description has tse|fse".
struct Rule {
    enum class Test { Is, IsNot, Has, Lacks, AtLeast, AtMost, Highest, Lowest };
    static constexpr std::array<std::string_view, 8> kTestNames{"is",       "is-not",  "has",     "lacks",
                                                                "at-least", "at-most", "highest", "lowest"};
    static constexpr int kMostWeight = 100;

    std::string trait;
    Test test = Test::Is;
    std::string value = {};  ///< Alternatives stand between bars.
    int weight = 0;          ///< 0 makes it required.

    /// Throws std::invalid_argument, with words for the user.
    static Rule parse(std::string_view text);
    std::string text() const;

    bool operator==(const Rule&) const = default;
};

struct Ranked {
    const Candidate* candidate = nullptr;
    double score = 0;
};

/// Those that meet the required rules, by the sum of the weights of the others; equals keep their order. Documents
/// are only for rules that ask for them.
std::vector<Ranked> rankedBy(const std::vector<Rule>& rules, const std::vector<Candidate>& candidates);

}  // namespace trivox
