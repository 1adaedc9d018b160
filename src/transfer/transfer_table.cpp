#include "transfer/transfer_table.h"

#include <algorithm>

namespace trivox {
namespace {

/// Stands for opacity 1: opaque within a few micrometres, yet finite.
constexpr double kOpaqueExtinctionPerMm = 4000;

}  // namespace

TransferTable::TransferTable(const TransferFunction& function, double lowest, double highest) : entries(kEntries) {
    const double low = std::clamp(function.points().front().value, lowest, highest);
    const double high = std::clamp(function.points().back().value, lowest, highest);
    const double span = high > low ? high - low : std::max(highest - lowest, 1.0) * 1e-3;
    // One spare entry at each end holds the far side of a step on the first or last point.
    entriesPerValue = (kEntries - 3) / span;
    firstValue = low - 1 / entriesPerValue;
    for (int entry = 0; entry < kEntries; ++entry) {
        const TransferPoint point = function.at(std::clamp(firstValue + entry / entriesPerValue, lowest, highest));
        const double extinction = point.opacityPerMm < 1 ? -std::log2(1 - point.opacityPerMm) : kOpaqueExtinctionPerMm;
        entries[entry].extinctionPerMm = static_cast<float>(std::max(extinction, 0.0));
        const glm::uvec3 bits(glm::clamp(point.colour, 0.0, 1.0) * 1023.0 + 0.5);
        entries[entry].colourBits = bits.r | bits.g << 10 | bits.b << 20;
    }
}

}  // namespace trivox
