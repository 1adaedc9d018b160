#pragma once

#include "scene/findings/findings.h"

// What the registration suggests. Nothing here is confirmed.
namespace trivox {

/// For a measurement or a segment that has just been made and selected: if one of another study lies at the same
/// place, it is proposed as that one's follow-up.
void proposeMatchOfSelected(Scene& scene);

struct ExpectedFinding {
    FindingTag tag;  ///< As proposed.
    DisplaySetPtr displaySet;
    PatientPoint point;
    bool wasSegment = false;
    double radiusMm = 0;
};

/// Where the earlier findings that the main series' study lacks would be in it. Those outside it, or in a series that
/// is not aligned with it, are left out.
std::vector<ExpectedFinding> expectedFindingsOf(const Scene& scene);
/// A point, which has no size.
void markExpected(Scene& scene, const ExpectedFinding& expected);

}  // namespace trivox
