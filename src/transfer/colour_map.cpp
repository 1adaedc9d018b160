#include "transfer/colour_map.h"

#include <algorithm>
#include <vector>

namespace trivox {

Colour colourAt(ColourMap map, double share) {
    static const std::array<std::vector<Colour>, kColourMapNames.size()> kStops{{
        {Colour(0), Colour(1)},
        {Colour(0), {0.75, 0, 0}, {1, 0.5, 0}, {1, 0.9, 0.1}, Colour(1)},
        {Colour(0), {0.3, 0, 0.65}, {0, 0.35, 1}, {0, 0.85, 0.55}, {0.9, 0.95, 0}, {1, 0.5, 0}, {1, 0, 0}},
        {Colour(0), {1, 0.15, 0.1}},
        {Colour(0), {0.1, 1, 0.2}},
        {Colour(0), {0.15, 0.55, 1}},
        // Nine samples each of van der Walt's and Smith's maps, which are in the public domain.
        {{0.267, 0.005, 0.329},
         {0.279, 0.175, 0.483},
         {0.230, 0.322, 0.546},
         {0.173, 0.449, 0.558},
         {0.128, 0.567, 0.551},
         {0.158, 0.684, 0.502},
         {0.369, 0.789, 0.383},
         {0.678, 0.864, 0.190},
         {0.993, 0.906, 0.144}},
        {{0.001, 0, 0.014},
         {0.129, 0.047, 0.291},
         {0.342, 0.062, 0.429},
         {0.541, 0.135, 0.415},
         {0.736, 0.216, 0.330},
         {0.894, 0.353, 0.194},
         {0.978, 0.558, 0.035},
         {0.975, 0.798, 0.206},
         {0.988, 0.998, 0.645}},
        {{0.23, 0.3, 0.75}, {0.55, 0.69, 1}, Colour(0.87), {0.96, 0.6, 0.48}, {0.71, 0.02, 0.15}},
        {{0.6, 1, 1}, {0, 0.7, 1}, {0, 0.15, 1}, Colour(0.15), {1, 0.1, 0}, {1, 0.65, 0}, {1, 1, 0.4}},
    }};
    const std::vector<Colour>& stops = kStops[static_cast<std::size_t>(map)];
    const double place = std::clamp(share, 0.0, 1.0) * static_cast<double>(stops.size() - 1);
    const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
    return glm::mix(stops[below], stops[below + 1], place - static_cast<double>(below));
}

}  // namespace trivox
