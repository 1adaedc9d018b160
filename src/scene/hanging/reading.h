#pragma once

#include "scene/hanging/rule.h"

namespace trivox {

/// A study, and what it could be compared with.
struct Reading {
    std::vector<Candidate> current;
    /// The patient's earlier studies of that modality and part of the body, the latest first.
    std::vector<std::vector<Candidate>> priors;

    /// For the study that holds `member`; if that is null, for the latest one. `current` is empty when the catalogue
    /// has nothing to show.
    static Reading of(const Catalogue& catalogue, const DisplaySetPtr& member);
};

/// The series of a prior that is most like `own`, of those that meet the rules and are not taken. Without `own` the
/// rules alone choose. May be null.
const Candidate* counterpartIn(const std::vector<Candidate>& prior, const Candidate* own,
                               const std::vector<Rule>& rules, const std::vector<const Candidate*>& taken);

}  // namespace trivox
