#pragma once

#include "io/dicom/data_set.h"

namespace trivox::dicom {

/// Where a frame's attributes are: in its own functional groups, the shared ones, or the data set itself
/// (PS3.3 C.7.6.16).
struct FunctionalGroups {
    Attributes own, shared, top;

    /// The nearest item of this macro that has the attribute; else the data set.
    Attributes holding(const DcmTagKey& macro, const DcmTagKey& tag) const {
        for (const Attributes& groups : {own, shared}) {
            if (Attributes item = groups.firstItem(macro); item.has(tag)) return item;
        }
        return top;
    }
    std::string text(const DcmTagKey& macro, const DcmTagKey& tag) const { return holding(macro, tag).text(tag); }
    std::vector<double> numbers(const DcmTagKey& macro, const DcmTagKey& tag) const {
        return holding(macro, tag).numbers(tag);
    }
    std::optional<double> number(const DcmTagKey& macro, const DcmTagKey& tag) const {
        return holding(macro, tag).number(tag);
    }
    /// All items of the nearest macro that has any.
    std::vector<Attributes> items(const DcmTagKey& macro) const {
        return (own.has(macro) ? own : (shared.has(macro) ? shared : top)).items(macro);
    }

    static FunctionalGroups ofFirstFrame(const Attributes& data) {
        return {data.firstItem(DCM_PerFrameFunctionalGroupsSequence),
                data.firstItem(DCM_SharedFunctionalGroupsSequence), data};
    }
};

}  // namespace trivox::dicom
