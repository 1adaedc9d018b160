#include "scene/hanging/rule.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"

namespace trivox {
namespace {

/// For any test but those that compare candidates.
bool meets(const Candidate& candidate, const Rule& rule) {
    using enum Rule::Test;
    if (!candidate.texts.contains(rule.trait)) {
        const auto own = candidate.numbers.find(rule.trait);
        if (own == candidate.numbers.end()) return rule.test == IsNot;
        const double wanted = parseNumber(rule.value).value_or(0);
        if (rule.test == AtLeast || rule.test == AtMost)
            return rule.test == AtLeast ? own->second >= wanted : own->second <= wanted;
        return (own->second == wanted) == (rule.test == Is);
    }
    const std::string& own = candidate[rule.trait];
    const std::string wanted = caseFolded(rule.value);
    const auto fits = [&](std::string_view one) {
        return rule.test <= IsNot ? own == trimmed(one) : own.find(trimmed(one)) != std::string::npos;
    };
    // A description may hold a bar itself.
    return (own == wanted || std::ranges::any_of(split(wanted, '|'), fits)) == (rule.test == Is || rule.test == Has);
}

void addScores(const Rule& rule, std::vector<Ranked>& all) {
    Vec2 range(INFINITY, -INFINITY);
    for (Ranked& own : all) {
        const auto number = own.candidate->numbers.find(rule.trait);
        if (number != own.candidate->numbers.end())
            range = {std::min(range[0], number->second), std::max(range[1], number->second)};
        if (rule.test < Rule::Test::Highest && meets(*own.candidate, rule)) own.score += rule.weight;
    }
    if (rule.test < Rule::Test::Highest || !(range[1] > range[0])) return;
    for (Ranked& own : all) {
        if (!own.candidate->numbers.contains(rule.trait)) continue;
        const double share = (own.candidate->numbers.at(rule.trait) - range[0]) / (range[1] - range[0]);
        own.score += rule.weight * (rule.test == Rule::Test::Highest ? share : 1 - share);
    }
}

}  // namespace

Rule Rule::parse(std::string_view text) {
    const std::string whole = printable(text);
    const auto refuse = [&](const std::string& problem) {
        throw std::invalid_argument(fmt::format("the rule \"{}\" {}", whole, problem));
    };
    const auto takeWord = [&] {
        text = trimmed(text);
        const std::string_view word = text.substr(0, text.find(' '));
        text.remove_prefix(word.size());
        return lowerCase(word);
    };
    Rule rule{takeWord()};
    if (rule.trait == "prefer") {
        const double weight = parseNumber(takeWord()).value_or(0);
        if (weight < 1 || weight > kMostWeight || weight != std::floor(weight))
            refuse(fmt::format("needs a whole weight from 1 to {} after \"prefer\"", kMostWeight));
        rule.weight = static_cast<int>(weight);
        rule.trait = takeWord();
    }
    const auto* trait = std::ranges::find(kTraits, rule.trait, &TraitInfo::name);
    if (trait == kTraits.end()) refuse("names no trait that Trivox knows");
    const auto* test = std::ranges::find(kTestNames, takeWord());
    if (test == kTestNames.end()) refuse(fmt::format("needs one of {}", fmt::join(kTestNames, ", ")));
    rule.test = static_cast<Test>(test - kTestNames.begin());
    rule.value = printable(trimmed(text));

    const bool isNumber = trait->values == nullptr;
    if (rule.test > Test::IsNot && isNumber != (rule.test >= Test::AtLeast))
        refuse(isNumber ? "has a test for words, and a trait that is a number"
                        : "has a test for numbers, and a trait that is none");
    if (rule.test >= Test::Highest) {
        if (rule.weight == 0 || !rule.value.empty()) refuse("can only be preferred, and takes no value");
    } else if (isNumber ? !parseNumber(rule.value) : rule.value.empty()) {
        refuse(isNumber ? "needs a number" : "needs a value");
    }
    return rule;
}

std::string Rule::text() const {
    return joined({weight > 0 ? fmt::format("prefer {}", weight) : "", trait,
                   std::string(kTestNames[static_cast<std::size_t>(test)]), value},
                  " ");
}

std::vector<Ranked> rankedBy(const std::vector<Rule>& rules, const std::vector<Candidate>& candidates) {
    std::vector<Ranked> all;
    for (const Candidate& candidate : candidates) {
        const auto allows = [&](const Rule& rule) { return rule.weight > 0 || meets(candidate, rule); };
        const auto asksForIt = [&](const Rule& rule) {
            return rule.trait == "kind" && rule.test == Rule::Test::Is && meets(candidate, rule);
        };
        if (std::ranges::all_of(rules, allows) &&
            (candidate["kind"] != "document" || std::ranges::any_of(rules, asksForIt)))
            all.push_back({&candidate});
    }
    for (const Rule& rule : rules) {
        if (rule.weight > 0) addScores(rule, all);
    }
    std::ranges::stable_sort(all, std::greater{}, &Ranked::score);
    return all;
}

}  // namespace trivox
