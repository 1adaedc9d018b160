#include "study/display_set.h"

#include <algorithm>

#include "core/text.h"

namespace trivox {

std::string DisplaySet::sideAndView() const {
    const char* side = laterality == "R" ? "Right" : (laterality == "L" ? "Left" : (laterality == "B" ? "Both" : ""));
    return joined({side, viewPosition}, " ");
}

}  // namespace trivox
