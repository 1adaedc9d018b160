#pragma once

#include <cstdint>
#include <vector>

#include "transfer/transfer_function.h"

namespace trivox {

/// A transfer function sampled for the renderers. A value takes the nearest entry, clamped to the ends.
struct TransferTable {
    static constexpr int kEntries = 8192;

    struct Entry {
        /// A path of `d` mm transmits `2^(-extinction * d)`, which equals `(1 - opacityPerMm)^d`.
        float extinctionPerMm = 0;
        std::uint32_t colourBits = 0;  ///< Ten each of red (lowest), green and blue.
    };

    double firstValue = 0;
    double entriesPerValue = 1;
    std::vector<Entry> entries;

    /// Spends the entries on the part of the function that values from `lowest` to `highest` can reach.
    TransferTable(const TransferFunction& function, double lowest, double highest);

    double entryOf(double value) const { return (value - firstValue) * entriesPerValue; }
};

}  // namespace trivox
