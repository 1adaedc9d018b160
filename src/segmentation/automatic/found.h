#pragma once

#include <stdexcept>
#include <string>

#include "volume/region.h"

// The functions of this folder throw Cancelled, and NothingFound with words for the user.
namespace trivox {

struct FoundSegment {
    Region region;           ///< On the acquired voxels.
    std::string doubt = {};  ///< What the user should check; empty when nothing speaks against it.
};

class NothingFound : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace trivox
