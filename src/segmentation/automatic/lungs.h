#pragma once

#include "segmentation/automatic/found.h"

namespace trivox {

struct Lungs {
    Region left, right;  ///< With their small vessels, and without the large airways. One may be empty.
    std::string doubt = {};
};

Lungs lungsOf(const Volume& volume, Job& job);

}  // namespace trivox
