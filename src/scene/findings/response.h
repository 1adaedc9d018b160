#pragma once

#include "scene/findings/figures.h"
#include "scene/findings/recist.h"

namespace trivox {

/// RECIST 1.1 over the main patient's studies, up to the main series' own.
struct Response {
    std::vector<const DisplaySet*> studies;  ///< From the baseline on; none without a target or non-target lesion.
    std::vector<recist::Assessment> assessments;

    /// Nothing while figures are being worked out.
    static std::optional<Response> of(const Scene& scene, Wait wait = Wait::Yes);
};

/// Its date; with identity hidden, how it stands to the main series' study.
std::string studyNameOf(const Scene& scene, const DisplaySet& study);

}  // namespace trivox
