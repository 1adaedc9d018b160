#pragma once

#include "scene/findings/response.h"

// Findings in words. Dates are named only while the scene shows identity.
namespace trivox {

/// Its name, with a question mark until it is confirmed.
std::string titleOf(const FindingTag& tag);

/// Such as "17 × 13 mm" or "SUVmax 5.2"; its status where it has no size.
std::string briefTextOf(const Figures& figures, FindingTag::Status status);
/// All that is known of it, a phrase each.
std::vector<std::string> phrasesOf(const Figures& figures);
/// "series 3, image 118"
std::string placeTextOf(const Observation& observation, const Figures& figures);

/// "+21%" against the observation before; empty when there is none, or while it is being worked out.
std::string shortChangeTextOf(const Scene& scene, const Observation& observation, Wait wait = Wait::No);
/// "was 14 × 11 mm, +21%"
std::string changeTextOf(const Scene& scene, const Observation& observation);
/// Likewise, "Volume doubling time 210 days".
std::string doublingTextOf(const Scene& scene, const Observation& observation, Wait wait = Wait::No);

/// "Nodule 17 × 13 mm (series 3, image 118), was 14 × 11 mm on 2025-09-02, +21%". A match that is only proposed is
/// left out.
std::string sentenceOf(const Scene& scene, const Observation& observation);
/// For any measurement.
std::string sentenceOf(const Scene& scene, const Annotation& annotation);

/// A finding's main figure by the days since its first observation. No points with under two dates.
Graph historyOf(const Scene& scene, const Finding& finding, Wait wait = Wait::No);

/// Sum, nadir and proposed category of the last study, or why there is none; a sentence each.
std::vector<std::string> responseLinesOf(const Response& response);
std::vector<std::string> totalsLinesOf(const PetTotals& totals);

}  // namespace trivox
