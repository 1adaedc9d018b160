#pragma once

#include "transfer/transfer_table.h"

namespace trivox {

/// How a segment or a fused volume looks, in place of the volume's own function.
struct Look {
    /// Segments with an opacity below 1 are thinned until their densest tissue hides so much over this length.
    static constexpr double kOpacityLengthMm = 20;

    TransferFunction function;
    Vec2 values{0, 1};  ///< Those that it may be asked for.
    Rescale rescale = {};
    double density = 1;
    double opacity = 1;

    bool operator==(const Look&) const = default;
};

/// The tables of several looks, one after the other. Look 0 is clear.
struct LookTables {
    struct Place {
        // From a stored number to one of its own entries, when truncated.
        float scale = 0;
        float offset = 0;
        float lastEntry = 0;  ///< 0 for a solid.
        std::int32_t firstEntry = 0;
    };

    std::vector<Place> places{Place{}};
    std::vector<TransferTable::Entry> entries{TransferTable::Entry{}};
    std::vector<std::uint32_t> materials{0};

    /// Extinctions are divided by `opacityUnitsPerMm`, which the kernels multiply all of them by.
    LookTables(const std::vector<Look>& looks, double opacityUnitsPerMm);

    /// A bound on a look's extinction between two stored numbers.
    float mostExtinctionOf(int look, float lowest, float highest) const;

private:
    static constexpr int kEntriesPerBound = 64;
    std::vector<float> bounds_;
};

}  // namespace trivox
