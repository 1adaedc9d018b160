#pragma once

#include "study/labels.h"

// How a report holds what makes a measurement a finding's observation. The writer and the reader share these.
namespace trivox::dicom {

/// For what the standard has no code for.
inline constexpr const char* kOwnScheme = "99TRIVOX";

struct FindingCodes {
    Code trackingName{"112039", "DCM", "Tracking Identifier"};
    Code trackingUid{"112040", "DCM", "Tracking Unique Identifier"};
    Code site{"363698007", "SCT", "Finding Site"};
    Code node{"59441001", "SCT", "Lymph node"};
    Code segment{"121191", "DCM", "Referenced Segment"};
    Code evaluations{"C0034375", "UMLS", "Qualitative Evaluations"};
    Code text{"REPORTTEXT", kOwnScheme, "Report"};
    Code role{"ROLE", kOwnScheme, "Role"};
    Code status{"STATUS", kOwnScheme, "Status"};
    Code organ{"ORGAN", kOwnScheme, "Organ"};
    Code tool{"TOOL", kOwnScheme, "Measured with"};
    Code series{"SERIES", kOwnScheme, "Measured series"};
    Code part{"PART", kOwnScheme, "Part of the series"};
    Code frame{"FRAME", kOwnScheme, "Frame"};
    Code earlier{"EARLIER", kOwnScheme, "Earlier observations"};
    Code slab{"SLAB", kOwnScheme, "Slab thickness"};
    Code slabMode{"SLABMODE", kOwnScheme, "Slab projection"};
    Code threshold{"THRESHOLD", kOwnScheme, "Threshold, of the maximum"};
};

}  // namespace trivox::dicom
