#pragma once

#include <cstdint>
#include <vector>

#include "transfer/transfer_function.h"

namespace trivox {

/// A transfer function sampled for the renderers. A value takes the nearest entry, clamped to the ends.
struct TransferTable {
    static constexpr int kEntries = 8192;

    /// Stands for opacity 1: opaque within a few micrometres, yet finite.
    static constexpr float kOpaqueExtinctionPerMm = 4000;

    struct Entry {
        /// A path of `d` mm transmits `2^(-extinction * d)`, which equals `(1 - opacityPerMm)^d`.
        float extinctionPerMm = 0;
        std::uint32_t colourBits = 0;  ///< Ten each of red (lowest), green and blue.

        Colour colour() const {
            return Colour(colourBits & 1023, (colourBits >> 10) & 1023, colourBits >> 20) / 1023.0;
        }
    };

    double firstValue = 0;
    double entriesPerValue = 1;
    std::vector<Entry> entries;
    /// Per entry, and three spare bytes so that one can be loaded as 32 bits. Empty when all are Style::Lit.
    std::vector<std::uint8_t> styles;
    /// Per entry: roughness, specular and emission, packed as a colour is.
    std::vector<std::uint32_t> materials;

    /// Spends the entries on the part of the function that values from `lowest` to `highest` can reach.
    TransferTable(const TransferFunction& function, double lowest, double highest, const Colour& tint = Colour(1),
                  int count = kEntries);

    double entryOf(double value) const { return (value - firstValue) * entriesPerValue; }
};

/// For pre-integration: running sums of a table, whose differences are its integrals over any range of entries.
struct TransferSums {
    /// Opaque within a fraction of a millimetre. More would cost faint entries their precision.
    static constexpr float kMostExtinctionPerMm = 64;

    /// Over the entries before each one: extinction, and extinction times red, green and blue. They are whole numbers,
    /// since in floats a faint stretch would drown in the sum of an opaque one before it.
    std::vector<std::array<std::int32_t, 4>> sums;
    float extinctionPerUnit = 1;
    /// The same four numbers for the first and the last entry alone, which go on past the table's ends.
    std::array<float, 4> first{}, last{};

    explicit TransferSums(const TransferTable& table);
};

/// Gradient opacity, sampled evenly from 0 to the last point. A gradient takes the nearest entry.
struct GradientTable {
    static constexpr int kEntries = 1024;

    float entriesPerGradient = 0;
    std::vector<float> factors;

    explicit GradientTable(const TransferFunction& function);
};

}  // namespace trivox
