#pragma once

#include <map>
#include <variant>

#include "study/catalogue.h"

// What a hanging protocol can ask about a series.
namespace trivox {

struct TraitInfo {
    std::string_view name;
    const char* values;  ///< For people; null for a number.
};

inline constexpr std::array<TraitInfo, 22> kTraits{{
    {"modality", "CT, MR, PT, CR, DX, MG, US, XA…"},
    {"kind", "volume, stack, clip or document"},
    {"slices", "thin, thick or single"},
    {"plane", "axial, coronal, sagittal or unknown"},
    {"body-part", "head, neck, spine, chest, breast, abdomen, pelvis, prostate, body, limb or unknown"},
    {"weighting", "t1, t2, pd, flair, stir, t2-star, dwi, adc, dynamic, angio, map or unknown"},
    {"contrast", "yes or no"},
    {"kernel", "sharp, soft or unknown"},
    {"laterality", "R, L or unknown"},
    {"view", "PA, AP, LL, CC, MLO…"},
    {"projection", "frontal, lateral or unknown"},
    {"intent", "presentation or processing"},
    {"image-type", "The Image Type attribute, such as DERIVED"},
    {"description", "The series' description"},
    {"suv", "yes or no"},
    {"hybrid", "yes where an emission and an anatomical volume share a frame of reference, or no"},
    {"b-value", nullptr},
    {"spacing-mm", nullptr},
    {"length-mm", nullptr},
    {"images", nullptr},
    {"frames", nullptr},
    {"voxels", nullptr},
}};

inline constexpr const char* kUnknownTrait = "unknown";

/// A frame of a display set that could take a cell.
struct Candidate {
    DisplaySetPtr displaySet;
    int frame = 0;
    std::map<std::string_view, std::string> texts = {};  ///< Without letter case.
    std::map<std::string_view, double> numbers = {};     ///< Only those that are known.

    const std::string& operator[](std::string_view trait) const { return texts.at(trait); }
};

/// For the display sets and documents of one study, in the order of their series. One has several where its frames
/// differ in b-value or weighting. Localizers and label maps have none, unless the study has no other images.
std::vector<Candidate> candidatesOf(const std::vector<DisplaySetPtr>& study);

/// From any words for it, in several languages; `kUnknownTrait` when there are none.
std::string bodyPartNamedIn(std::string_view text);
/// Whether a study of one could be the prior for a study of the other.
bool areRelatedBodyParts(const std::string& a, const std::string& b);
/// The same for all kinds of radiograph. In lower case.
std::string modalityFamilyOf(std::string_view modality);

}  // namespace trivox
