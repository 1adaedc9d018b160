#include "transfer/transfer_table.h"

#include <algorithm>

namespace trivox {

TransferTable::TransferTable(const TransferFunction& function, double lowest, double highest, const Colour& tint,
                             int count)
    : entries(count), materials(count) {
    const auto packed = [](const Vec3& shares) {
        const glm::uvec3 bits(glm::clamp(shares, 0.0, 1.0) * 1023.0 + 0.5);
        return bits.r | bits.g << 10 | bits.b << 20;
    };
    const std::vector<double> knots = function.knots();
    const double low = std::clamp(knots.front(), lowest, highest);
    const double high = std::clamp(knots.back(), lowest, highest);
    const double span = high > low ? high - low : std::max(highest - lowest, 1.0) * 1e-3;
    // One spare entry at each end holds the far side of a step on the first or last point.
    entriesPerValue = std::max(count - 3, 1) / span;
    firstValue = low - 1 / entriesPerValue;
    for (int entry = 0; entry < count; ++entry) {
        const TransferPoint point = function.at(std::clamp(firstValue + entry / entriesPerValue, lowest, highest));
        const double extinction = point.opacityPerMm < 1 ? -std::log2(1 - point.opacityPerMm) : kOpaqueExtinctionPerMm;
        entries[entry].extinctionPerMm = static_cast<float>(std::max(extinction, 0.0));
        entries[entry].colourBits = packed(point.colour * tint);
        materials[entry] = packed({point.material.roughness, point.material.specular, point.material.emission});
        if (point.style == Style::Lit) continue;
        styles.resize(count + 3);
        styles[entry] = static_cast<std::uint8_t>(point.style);
    }
}

TransferSums::TransferSums(const TransferTable& table) : sums(TransferTable::kEntries + 1) {
    const auto termsOf = [](const TransferTable::Entry& entry) {
        const double extinction = std::min(entry.extinctionPerMm, kMostExtinctionPerMm);
        const Colour colour = entry.colour() * extinction;
        return std::array{extinction, colour.r, colour.g, colour.b};
    };
    double total = 1e-20;
    for (const TransferTable::Entry& entry : table.entries) total += termsOf(entry)[0];
    const double unitsPerExtinction = 2e9 / total;
    extinctionPerUnit = static_cast<float>(1 / unitsPerExtinction);
    for (std::size_t term = 0; term < 4; ++term) {
        first[term] = static_cast<float>(termsOf(table.entries.front())[term] * unitsPerExtinction);
        last[term] = static_cast<float>(termsOf(table.entries.back())[term] * unitsPerExtinction);
        for (int entry = 0; entry < TransferTable::kEntries; ++entry) {
            const double units = std::round(termsOf(table.entries[entry])[term] * unitsPerExtinction);
            sums[entry + 1][term] = sums[entry][term] + static_cast<std::int32_t>(units);
        }
    }
}

GradientTable::GradientTable(const TransferFunction& function) : factors(kEntries) {
    // One spare entry holds the far side of a step on the last point.
    const double perEntry = std::max(function.gradientOpacity.back().gradient, 1e-20) / (kEntries - 2);
    entriesPerGradient = static_cast<float>(1 / perEntry);
    for (int entry = 0; entry < kEntries; ++entry)
        factors[entry] = static_cast<float>(function.gradientFactorAt(entry * perEntry));
}

}  // namespace trivox
