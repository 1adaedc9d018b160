#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/finding_tag.h"

// RECIST 1.1 (Eisenhauer et al., European Journal of Cancer 2009), on numbers alone.
namespace trivox::recist {

/// A lesion in one study.
struct Reading {
    FindingTag::Status status = FindingTag::Status::Present;
    std::optional<double> mm = {};  ///< Its long axis; a lymph node's short one.
};

struct Lesion {
    FindingTag tag;
    /// One for each study, from the baseline on; nothing where it has no confirmed observation.
    std::vector<std::optional<Reading>> readings;
};

enum class Category {
    CompleteResponse,
    PartialResponse,
    StableDisease,
    NeitherCompleteNorProgressive,
    ProgressiveDisease
};
inline constexpr std::array kCategoryNames{"CR", "PR", "SD", "Non-CR/non-PD", "PD"};
inline constexpr std::array kCategoryLabels{"complete response", "partial response", "stable disease",
                                            "neither complete response nor progression", "progressive disease"};

struct Assessment {
    std::optional<double> sumMm = {};  ///< Of all target lesions, each to a tenth of a millimetre.
    std::optional<double> baselineMm = {};
    std::optional<double> nadirMm = {};     ///< The least sum before this study.
    std::optional<Category> category = {};  ///< None at the baseline, and with any obstacle.
    std::string reason = {};                ///< For the category.
    std::vector<std::string> obstacles = {};
};

/// One for each study. `studyNames` are for the obstacles.
std::vector<Assessment> assess(const std::vector<Lesion>& lesions, const std::vector<std::string>& studyNames);

}  // namespace trivox::recist
