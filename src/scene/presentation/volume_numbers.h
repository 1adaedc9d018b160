#pragma once

#include "scene/presentation/appearance.h"

namespace trivox {

/// A number of a volume property. Its range holds in the window, on the command line and in files.
struct VolumeNumber {
    std::string id;  ///< As its flag, without the dashes.
    std::string label;
    std::string unit;
    double lowest = 0, highest = 1;
    bool isWhole = false;
    std::function<double(const VolumeProperty&)> get;
    std::function<void(VolumeProperty&, double)> set;
};

const std::vector<VolumeNumber>& volumeNumbers();
/// There must be one with this id.
const VolumeNumber& volumeNumber(std::string_view id);

}  // namespace trivox
