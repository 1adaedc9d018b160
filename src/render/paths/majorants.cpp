#include "render/paths/majorants.h"

#include <algorithm>
#include <bit>
#include <utility>

#include "core/job.h"

namespace trivox {
namespace {

using Codes = std::vector<std::uint8_t>;

std::uint8_t codeAbove(float share) {
    const int rounded = (std::bit_cast<int>(std::min(share, 1.0F)) + (1 << kMajorantShift) - 1) >> kMajorantShift;
    return static_cast<std::uint8_t>(std::max(rounded - kMajorantBias, 0));
}

float shareOf(int code) {
    return std::bit_cast<float>((code + kMajorantBias) << kMajorantShift);
}

/// Entry `2 * n` is for level `n` itself, and `2 * n + 1` for all values between it and the next.
Codes codesByHalfLevel(const PathPlan& plan, const TransferFunction& function) {
    const RayPlan& rays = plan.rays;
    const CellRanges& cells = *rays.cells;
    const auto entryOf = [&](double stored, float slack) {
        const float entry = rays.entryFromStored.outputOf(static_cast<float>(stored)) + slack;
        return rays.table->entries.begin() + static_cast<int>(std::clamp(entry, 0.0F, TransferTable::kEntries - 1.0F));
    };
    const float mostFactor = rays.gradientFactors ? std::ranges::max(rays.gradientFactors->factors) : 1;
    Codes codes(2 * std::ranges::max(cells.highest) + 1);
    for (int half = 0; half < std::ssize(codes); ++half) {
        const int level = half / 2;
        const Vec2 stored(cells.storedFromLevel.valueOf(level), cells.storedFromLevel.valueOf(level + half % 2));
        float extinction = std::ranges::max_element(entryOf(stored[0], -0.01F), entryOf(stored[1], 0.01F) + 1, {},
                                                    &TransferTable::Entry::extinctionPerMm)
                               ->extinctionPerMm;
        if (rays.usesGradientMagnitude()) {
            double passed = 1 - mostFactor * (1 - std::exp2(-1.0 * extinction));
            for (const TransferRegion& region : function.regions) {
                if (region.reach().low() <= rays.volume->rescale().valueOf(stored[1]) &&
                    region.reach().high() >= rays.volume->rescale().valueOf(stored[0]))
                    passed *= 1 - region.opacityPerMm;
            }
            extinction = passed > 1 - RayPlan::kOpaque ? static_cast<float>(std::abs(std::log2(passed)))
                                                       : TransferTable::kOpaqueExtinctionPerMm;
        }
        codes[half] = codeAbove(extinction * rays.opacityUnitsPerMm / plan.mostExtinctionPerMm);
    }
    return codes;
}

Codes codesByCell(const CellRanges& cells, Codes byHalfLevel) {
    // Row `n` has the highest of the 2^n codes from each one on.
    std::vector<Codes> highest{std::move(byHalfLevel)};
    for (std::size_t half = 1; 2 * half <= highest[0].size(); half *= 2) {
        Codes row(highest.back().size() - half);
        for (std::size_t at = 0; at < row.size(); ++at)
            row[at] = std::max(highest.back()[at], highest.back()[at + half]);
        highest.push_back(std::move(row));
    }
    const std::size_t layer = static_cast<std::size_t>(cells.size.x) * cells.size.y;
    Codes codes(layer * cells.size.z);
    parallelFor(cells.size.z, [&](int z) {
        for (std::size_t cell = z * layer; cell < (z + 1) * layer; ++cell) {
            const unsigned first = 2U * cells.lowest[cell];
            const unsigned end = 2U * std::max(cells.highest[cell], cells.lowest[cell]) + 1;
            const unsigned row = std::bit_width(end - first) - 1;
            codes[cell] = std::max(highest[row][first], highest[row][end - (1U << row)]);
        }
    });
    return codes;
}

void highestOfThree(const std::uint8_t* a, const std::uint8_t* b, const std::uint8_t* c, std::size_t count,
                    std::uint8_t* into) {
    for (std::size_t index = 0; index < count; ++index) into[index] = std::max(a[index], std::max(b[index], c[index]));
}

/// Each code becomes the highest of itself and those `shift` cells to either side, along all axes.
Codes widened(const Codes& codes, const Index3& size, int shift) {
    Codes wider(codes.size());
    const std::size_t width = size.x;
    const std::size_t layer = width * size.y;
    parallelFor(size.z, [&](int z) {
        const auto layerAt = [&](int at) { return &codes[std::clamp(at, 0, size.z - 1) * layer]; };
        Codes plane(layer);
        highestOfThree(layerAt(z - shift), layerAt(z), layerAt(z + shift), layer, plane.data());
        const auto rowAt = [&](int at) { return &plane[std::clamp(at, 0, size.y - 1) * width]; };
        Codes padded(size.x + 2 * shift);
        std::uint8_t* row = &padded[shift];
        for (int y = 0; y < size.y; ++y) {
            highestOfThree(rowAt(y - shift), rowAt(y), rowAt(y + shift), width, row);
            std::fill_n(row - shift, shift, row[0]);
            std::fill_n(row + width, shift, row[width - 1]);
            highestOfThree(row - shift, row, row + shift, width, &wider[z * layer + y * width]);
        }
    });
    return wider;
}

}  // namespace

std::vector<std::uint16_t> majorantMap(const PathPlan& plan, const TransferFunction& function) {
    const CellRanges& cells = *plan.rays.cells;
    Codes codes = codesByCell(cells, codesByHalfLevel(plan, function));
    if (const auto& guests = plan.rays.guestExtinctions) {
        const float perExtinction = plan.rays.opacityUnitsPerMm / plan.mostExtinctionPerMm;
        for (std::size_t cell = 0; cell < codes.size(); ++cell) {
            if ((*guests)[cell] > 0) codes[cell] = codeAbove(shareOf(codes[cell]) + (*guests)[cell] * perExtinction);
        }
    }
    std::vector<std::uint16_t> map(codes.begin(), codes.end());

    // Work per voxel of the way, in leaps.
    constexpr float kLeapsPerCollision = 2;
    std::array<float, 256> collisions{};
    for (int code = 0; code < 256; ++code)
        collisions[code] = kLeapsPerCollision * shareOf(code) * plan.mostExtinctionPerMm * plan.voxelMm;
    std::array<float, 256> leaps{};
    for (int reach = 0; reach < 256; ++reach)
        leaps[reach] = 1 / (CellRanges::kVoxelsPerCell * (static_cast<float>(reach) + 0.6F));

    const std::size_t layer = codes.size() / cells.size.z;
    int before = 0;
    for (const int reach : {1, 2, 3, 4, 6, 9, 13, 19, 28}) {
        codes = widened(codes, cells.size, reach - std::exchange(before, reach));
        parallelFor(cells.size.z, [&](int z) {
            for (std::size_t cell = z * layer; cell < (z + 1) * layer; ++cell) {
                // A ray keeps its majorant for the whole reach, and must not drag a high one far into clear space.
                if (collisions[codes[cell]] < 2 * leaps[reach] &&
                    leaps[reach] + collisions[codes[cell]] < leaps[map[cell] >> 8] + collisions[map[cell] & 255])
                    map[cell] = reach << 8 | codes[cell];
            }
        });
    }
    map.push_back(0);
    return map;
}

}  // namespace trivox
