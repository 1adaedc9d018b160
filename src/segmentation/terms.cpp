#include "segmentation/terms.h"

#include <algorithm>

#include "core/text.h"

namespace trivox {

const std::vector<SegmentCoding>& segmentTerms() {
    static const std::vector<SegmentCoding> terms = [] {
        std::vector<SegmentCoding> all;
        const auto add = [&](const Code& category, std::initializer_list<std::array<const char*, 2>> types) {
            for (const auto& [value, meaning] : types) all.push_back({category, {value, "SCT", meaning}});
        };
        add({"85756007", "SCT", "Tissue"}, {{"85756007", "Tissue"}});
        add({"49755003", "SCT", "Morphologically Abnormal Structure"}, {{"52988006", "Lesion"},
                                                                        {"27925004", "Nodule"},
                                                                        {"4147007", "Mass"},
                                                                        {"108369006", "Neoplasm"},
                                                                        {"367643001", "Cyst"},
                                                                        {"50960005", "Hemorrhage"}});
        add({"123037004", "SCT", "Anatomical Structure"}, {{"15825003", "Aorta"},
                                                           {"89837001", "Bladder"},
                                                           {"59820001", "Blood vessel"},
                                                           {"272673000", "Bone"},
                                                           {"12738006", "Brain"},
                                                           {"76752008", "Breast"},
                                                           {"38266002", "Entire body"},
                                                           {"80891009", "Heart"},
                                                           {"64033007", "Kidney"},
                                                           {"44029006", "Left lung"},
                                                           {"10200004", "Liver"},
                                                           {"59441001", "Lymph node"},
                                                           {"15776009", "Pancreas"},
                                                           {"41216001", "Prostate"},
                                                           {"3341006", "Right lung"},
                                                           {"2748008", "Spinal cord"},
                                                           {"78961009", "Spleen"},
                                                           {"91724006", "Tracheobronchial tree"}});
        return all;
    }();
    return terms;
}

const SegmentCoding* segmentTermNamed(std::string_view meaning) {
    const auto found = std::ranges::find(segmentTerms(), lowerCase(meaning),
                                         [](const SegmentCoding& own) { return lowerCase(own.type.meaning); });
    return found != segmentTerms().end() ? &*found : nullptr;
}

}  // namespace trivox
