#pragma once

#include <array>
#include <string>
#include <vector>

#include "core/error.h"

namespace trivox {

inline constexpr const char* kToolEnding = ".tool.json";

/// Another program, that takes a volume and gives labels or a volume. docs/tools.md describes its file.
struct OutsideTool {
    enum class Gives { Labels, Volume };
    static constexpr std::array<std::string_view, 2> kGivesNames{"labels", "volume"};

    std::string id;  ///< Its file's name, without the ending.
    std::string name;
    std::vector<std::string> command;
    Gives gives = Gives::Labels;
    // Within the folder that it runs in.
    Path input = "input.nii.gz";
    Path output = "output.nii.gz";
    std::vector<std::string> modalities;  ///< None for any.
    std::vector<std::string> labelNames;  ///< From label 1 on.
    double limitMinutes = 240;
};

/// Throws FileError.
OutsideTool toolOfText(std::string_view text, const Path& file);

}  // namespace trivox
