#include "render/plan/look_tables.h"

#include <algorithm>

namespace trivox {

LookTables::LookTables(const std::vector<Look>& looks, double opacityUnitsPerMm) {
    for (const Look& look : looks) {
        const bool isSolid = look.function.knots().size() == 1;
        TransferTable table(look.function, look.values[0], look.values[1], Colour(1),
                            isSolid ? 1 : TransferTable::kEntries);
        const double most = std::ranges::max(table.entries, {}, &TransferTable::Entry::extinctionPerMm).extinctionPerMm;
        const double thinned = -std::log2(1 - look.opacity) / Look::kOpacityLengthMm;
        const double factor = std::min(look.density, most > 0 ? thinned / most : 1) / opacityUnitsPerMm;
        for (TransferTable::Entry& entry : table.entries) entry.extinctionPerMm *= static_cast<float>(factor);
        // Each function's begin on a bound's, and the solids share theirs with none.
        const std::size_t first = (entries.size() + kEntriesPerBound - 1) / kEntriesPerBound * kEntriesPerBound;
        places.push_back({static_cast<float>(look.rescale.slope * table.entriesPerValue),
                          static_cast<float>(table.entryOf(look.rescale.intercept) + 0.5),
                          static_cast<float>(table.entries.size() - 1), static_cast<int>(first)});
        entries.resize(first);
        materials.resize(first);
        entries.insert(entries.end(), table.entries.begin(), table.entries.end());
        materials.insert(materials.end(), table.materials.begin(), table.materials.end());
    }
    bounds_.resize(entries.size() / kEntriesPerBound + 1);
    for (std::size_t entry = 0; entry < entries.size(); ++entry) {
        float& bound = bounds_[entry / kEntriesPerBound];
        bound = std::max(bound, entries[entry].extinctionPerMm);
    }
}

float LookTables::mostExtinctionOf(int look, float lowest, float highest) const {
    const Place& place = places[look];
    const auto entryAt = [&](float stored, float slack) {
        return place.firstEntry +
               static_cast<int>(std::clamp(stored * place.scale + place.offset + slack, 0.0F, place.lastEntry));
    };
    const int first = entryAt(lowest, -1);
    const int last = entryAt(highest, 1);
    // All values past an end share its entry, which is mostly clear where its bound is not.
    if (first == last) return entries[first].extinctionPerMm;
    return *std::max_element(&bounds_[first / kEntriesPerBound], &bounds_[last / kEntriesPerBound] + 1);
}

}  // namespace trivox
