#include "transfer/colour_map.h"

#include <algorithm>
#include <vector>

namespace trivox {

Colour colourAt(ColourMap map, double share) {
    static const std::array<std::vector<Colour>, 6> kStops{{
        {Colour(0), Colour(1)},
        {Colour(0), {0.75, 0, 0}, {1, 0.5, 0}, {1, 0.9, 0.1}, Colour(1)},
        {Colour(0), {0.3, 0, 0.65}, {0, 0.35, 1}, {0, 0.85, 0.55}, {0.9, 0.95, 0}, {1, 0.5, 0}, {1, 0, 0}},
        {Colour(0), {1, 0.15, 0.1}},
        {Colour(0), {0.1, 1, 0.2}},
        {Colour(0), {0.15, 0.55, 1}},
    }};
    const std::vector<Colour>& stops = kStops[static_cast<std::size_t>(map)];
    const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    return glm::mix(stops[below], stops[below + 1], place - static_cast<double>(below));
}

}  // namespace trivox
