#include "render/plan/skip_map.h"

#include <algorithm>

#include "core/job.h"

namespace trivox {
namespace {

constexpr int kLevels = 65536;
constexpr std::uint8_t kFarthest = 254;

/// Each entry becomes the best of itself and the entries of `from` up to `stride` away on either side, within runs of
/// `run` entries.
template <class T, class Best>
void spread(const T* __restrict from, T* __restrict into, std::size_t count, std::size_t run, std::size_t stride,
            const Best& best) {
    for (std::size_t first = 0; first < count; first += run) {
        for (std::size_t i = first; i < first + run; ++i) into[i] = from[i];
        for (std::size_t i = first; i + stride < first + run; ++i) into[i] = best(into[i], from[i + stride]);
        for (std::size_t i = first + stride; i < first + run; ++i) into[i] = best(into[i], from[i - stride]);
    }
}

/// Turns distances within each of `count` rows (height 1) or layers into distances across them. Whatever is nearest to
/// a cell in the previous rows or layers is one step farther than it is from the nearest of the cell's neighbours
/// there.
void sweep(std::uint8_t* distances, int width, int height, int count) {
    const std::size_t area = static_cast<std::size_t>(width) * height;
    const auto least = [](std::uint8_t a, std::uint8_t b) { return std::min(a, b); };
    std::vector<std::uint8_t> alongX(area);
    std::vector<std::uint8_t> alongBoth(area);
    const auto carry = [&](int from, int to) {
        spread(distances + from * area, alongX.data(), area, width, 1, least);
        spread(alongX.data(), alongBoth.data(), area, area, width, least);
        std::uint8_t* into = distances + to * area;
        std::transform(into, into + area, alongBoth.begin(), into,
                       [&](std::uint8_t own, std::uint8_t before) { return least(own, before + 1); });
    };
    for (int index = 1; index < count; ++index) carry(index - 1, index);
    for (int index = count - 1; index > 0; --index) carry(index, index - 1);
}

void sweepRow(std::uint8_t* row, int width) {
    for (int x = 1; x < width; ++x) row[x] = std::min<int>(row[x], row[x - 1] + 1);
    for (int x = width - 1; x > 0; --x) row[x - 1] = std::min<int>(row[x - 1], row[x] + 1);
}

VisibleLevels levelsOfTable(const Volume& volume, const TransferTable& table) {
    const Rescale& storedFromLevel = volume.cellRanges().storedFromLevel;
    const auto entryAt = [&](int level) {
        const double entry = table.entryOf(volume.rescale().valueOf(storedFromLevel.valueOf(level)));
        return static_cast<int>(std::clamp(entry + 0.5, 0.0, TransferTable::kEntries - 1.0));
    };
    const auto isVisible = [&](int first, int last) {
        return std::any_of(&table.entries[first], &table.entries[last] + 1,
                           [](const auto& e) { return e.extinctionPerMm > 0; });
    };
    VisibleLevels runs;
    const auto mark = [&](int firstHalf, int lastHalf) {
        if (runs.empty() || runs.back().second < firstHalf - 1) runs.emplace_back(firstHalf, lastHalf);
        runs.back().second = lastHalf;
    };
    // A table seldom spans more than a few thousand levels. Before and after them, its ends go on.
    const auto firstLevelAt = [&](int entry) {
        int level = 0;
        for (int leap = kLevels; leap > 0; leap /= 2) {
            if (level + leap <= kLevels && entryAt(level + leap - 1) < entry) level += leap;
        }
        return level;
    };
    const int first = std::max(firstLevelAt(1) - 1, 0);
    const int end = firstLevelAt(TransferTable::kEntries - 1);
    if (first > 0 && isVisible(0, 0)) mark(0, 2 * first - 1);
    for (int level = first, entry = entryAt(first); level < end; ++level) {
        const int nextEntry = entryAt(level + 1);
        if (isVisible(entry, entry)) mark(2 * level, 2 * level);
        if (isVisible(entry, nextEntry)) mark(2 * level + 1, 2 * level + 1);
        entry = nextEntry;
    }
    if (end < kLevels && isVisible(TransferTable::kEntries - 1, TransferTable::kEntries - 1))
        mark(2 * end, 2 * kLevels - 1);
    return runs;
}

/// Whether anything from one level to another is visible.
class Visibility {
public:
    explicit Visibility(const VisibleLevels& visible) {
        auto run = visible.begin();
        for (int level = 0; level < kLevels; ++level) {
            while (run != visible.end() && run->second < 2 * level) ++run;
            nextVisibleHalf_[level] = run == visible.end() ? 2 * kLevels : std::max(run->first, 2 * level);
        }
    }

    bool operator()(int lowest, int highest) const { return 2 * highest >= nextVisibleHalf_[lowest]; }

private:
    std::vector<std::int32_t> nextVisibleHalf_ = std::vector<std::int32_t>(kLevels);
};

bool hasGuests(const std::vector<float>* extinctions, std::size_t cell) {
    return extinctions != nullptr && (*extinctions)[cell] > 0;
}

std::uint16_t extremeOf(const CellRanges& cells, std::size_t cell, Extreme extreme) {
    if (extreme == Extreme::None) return 0;
    return extreme == Extreme::Lowest ? kLevels - 1 - cells.lowest[cell] : cells.highest[cell];
}

}  // namespace

VisibleLevels visibleLevelsOf(const Volume& volume, const TransferTable* table, const std::vector<Window>& ranges) {
    VisibleLevels runs = table != nullptr ? levelsOfTable(volume, *table) : VisibleLevels{};
    const auto levelOf = [&](double value) {
        return std::clamp(volume.cellRanges().storedFromLevel.storedOf(volume.rescale().storedOf(value)), -2.0,
                          kLevels + 1.0);
    };
    // Rounded outwards, with room for the kernels' floats.
    for (const Window& range : ranges) {
        runs.emplace_back(2 * static_cast<int>(std::floor(levelOf(range.low()) - 0.05)),
                          2 * static_cast<int>(std::ceil(levelOf(range.high()) + 0.05)));
    }
    std::ranges::sort(runs);
    return runs;
}

std::vector<std::uint8_t> clearanceMap(const CellRanges& cells, const VisibleLevels& visible, int marginCells,
                                       const std::vector<float>* guestExtinctions) {
    const Visibility isVisible(visible);
    const Index3 size = cells.size;
    std::vector<std::uint8_t> distances(cells.lowest.size() + 3);
    parallelFor(size.z, [&](int z) {
        const std::size_t first = voxelCount({size.x, size.y, z});
        const std::size_t end = voxelCount({size.x, size.y, z + 1});
        for (std::size_t cell = first; cell < end; ++cell) {
            distances[cell] =
                hasGuests(guestExtinctions, cell) || isVisible(cells.lowest[cell], cells.highest[cell]) ? 0 : kFarthest;
        }
        for (std::size_t row = first; row < end; row += size.x) sweepRow(&distances[row], size.x);
        sweep(&distances[first], size.x, 1, size.y);
    });
    sweep(distances.data(), size.x, size.y, size.z);
    if (marginCells > 0) {
        for (std::uint8_t& distance : distances)
            distance = static_cast<std::uint8_t>(std::max(distance - marginCells, 0));
    }
    return distances;
}

std::vector<std::uint16_t> ceilingMap(const CellRanges& cells, const VisibleLevels& visible, Extreme extreme,
                                      const std::vector<float>* guestExtinctions) {
    const Visibility isVisible(visible);
    const std::size_t layer = voxelCount({cells.size.x, cells.size.y, 1});
    std::vector<std::uint16_t> cellMaxima(cells.lowest.size() + layer + cells.size.x + 1);
    parallelFor(cells.size.z, [&](int z) {
        for (std::size_t cell = z * layer; cell < (z + 1) * layer; ++cell) {
            const std::uint16_t ifVisible =
                extreme == Extreme::None ? std::max<std::uint16_t>(cells.highest[cell], 1) : kVisibleCeiling;
            cellMaxima[cell] =
                isVisible(cells.lowest[cell], cells.highest[cell]) ? ifVisible : extremeOf(cells, cell, extreme);
            if (hasGuests(guestExtinctions, cell)) cellMaxima[cell] = kVisibleCeiling;
        }
    });
    return cellMaxima;
}

std::vector<std::uint32_t> peakMap(const CellRanges& cells, Extreme extreme) {
    const std::size_t count = cells.highest.size();
    const auto peakOf = [&](std::size_t cell) { return extremeOf(cells, cell, extreme); };
    std::vector<std::uint16_t> wide(count);
    for (std::size_t cell = 0; cell < count; ++cell) wide[cell] = peakOf(cell);
    std::vector<std::uint16_t> wider(count);
    std::size_t stride = 1;
    for (int axis = 0; axis < 3; stride *= cells.size[axis++]) {
        for (int reach = 0; reach < kPeakReachCells; ++reach) {
            spread(wide.data(), wider.data(), count, stride * cells.size[axis], stride,
                   [](std::uint16_t a, std::uint16_t b) { return std::max(a, b); });
            std::swap(wide, wider);
        }
    }
    std::vector<std::uint32_t> peaks(count);
    for (std::size_t cell = 0; cell < count; ++cell) peaks[cell] = peakOf(cell) | std::uint32_t{wide[cell]} << 16;
    return peaks;
}

}  // namespace trivox
