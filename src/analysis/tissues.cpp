#include "analysis/tissues.h"

#include <algorithm>
#include <set>

namespace trivox {

std::vector<double> valuesAlong(const Volume& volume, const std::vector<PatientPoint>& path, const Vec3& planeNormal,
                                double radiusMm) {
    const double strideMm = std::max(volume.geometry().grid().smallestSpacingMm() / 2, radiusMm / 8);
    const int reach = static_cast<int>(radiusMm / strideMm);
    Vec3 aside(0);
    aside[(dominantAxis(planeNormal) + 1) % 3] = 1;
    const Vec3 u = glm::normalize(glm::cross(planeNormal, aside)) * strideMm;
    const Vec3 v = glm::cross(planeNormal, u);

    // Each voxel counts once, however slowly the pointer crossed it.
    std::set<std::array<int, 3>> seen;
    std::vector<double> values;
    const auto dab = [&](const PatientPoint& centre) {
        for (int x = -reach; x <= reach; ++x) {
            for (int y = -reach; y <= reach; ++y) {
                if (x * x + y * y > reach * reach) continue;
                const auto voxel = volume.geometry().nearestVoxel(centre + u * (1.0 * x) + v * (1.0 * y));
                if (!voxel || !seen.insert({voxel->x, voxel->y, voxel->z}).second) continue;
                if (const double value = volume.valueAt(*voxel); std::isfinite(value)) values.push_back(value);
            }
        }
    };
    for (std::size_t index = 0; index < path.size(); ++index) {
        const Vec3 back = path[index - std::min<std::size_t>(index, 1)] - path[index];
        const int dabs = static_cast<int>(std::min(glm::length(back) / std::max(radiusMm / 2, strideMm), 1e4)) + 1;
        for (int n = 0; n < dabs; ++n) dab(path[index] + back * (1.0 * n / dabs));
    }
    return values;
}

std::optional<TransferWidget> widgetFor(std::vector<double> values, const Window& wholeRange) {
    if (values.empty()) return std::nullopt;
    std::ranges::sort(values);
    const double margin = 0.005 * wholeRange.width;
    // The narrowest range that holds half of the values lies in the tissue that was meant.
    const std::size_t half = values.size() / 2;
    std::size_t first = 0;
    for (std::size_t index = 1; index + half < values.size(); ++index) {
        if (values[index + half] - values[index] < values[first + half] - values[first]) first = index;
    }
    const Window near{5 * (values[first + half] - values[first]) + 2 * margin,
                      (values[first + half] + values[first]) / 2};
    std::erase_if(values, [&](double value) { return !near.contains(value); });
    const double low = values[values.size() / 10];
    const double high = values[values.size() - 1 - values.size() / 10];
    const double flank = 0.35 * (high - low) + 2 * margin;
    return TransferWidget{{low - margin - flank, low - margin, high + margin, high + margin + flank}};
}

std::vector<double> clusterBoundaries(const Histogram& histogram, const Window& range, int count) {
    constexpr int kBins = 256;
    const auto edgeOf = [&](int bin) { return range.low() + range.width * bin / kBins; };
    std::vector<Vec2> moments{Vec2(0)};  // Of the bins before each: weight, and weight times place.
    for (int bin = 0; bin < kBins; ++bin)
        moments.push_back(moments.back() +
                          std::sqrt(histogram.countBetween(edgeOf(bin), edgeOf(bin + 1))) * Vec2(1, bin));

    // The spread within runs is least where the sum of their weights times their squared means is greatest.
    std::vector best(count + 1, std::vector<double>(kBins + 1, -1e300));
    std::vector starts(count + 1, std::vector<int>(kBins + 1));
    best[0][0] = 0;
    for (int runs = 1; runs <= count; ++runs) {
        for (int end = runs; end <= kBins; ++end) {
            for (int start = runs - 1; start < end; ++start) {
                const Vec2 run = moments[end] - moments[start];
                const double score = best[runs - 1][start] + (run.x > 0 ? run.y * run.y / run.x : 0);
                if (score <= best[runs][end]) continue;
                best[runs][end] = score;
                starts[runs][end] = start;
            }
        }
    }
    std::vector<double> boundaries(count + 1);
    for (int runs = count, end = kBins; runs >= 0; end = starts[runs--][end]) boundaries[runs] = edgeOf(end);
    // Any place in an empty stretch parts two runs equally well. Its middle also suits the values between voxels.
    for (int index = 1; index < count; ++index) {
        double emptyUpTo = boundaries[index];
        while (emptyUpTo < boundaries[index + 1] &&
               histogram.countBetween(boundaries[index], emptyUpTo + range.width / kBins) == 0)
            emptyUpTo += range.width / kBins;
        boundaries[index] = std::min((boundaries[index] + emptyUpTo) / 2, boundaries[index + 1]);
    }
    return boundaries;
}

TransferFunction proposeFunction(const Histogram& histogram, bool isCt) {
    struct Paint {
        Colour colour;
        double opacityPerMm;
    };
    static const std::array<Paint, 4> paints{
        {{{0.9, 0.7, 0.55}, 0.002}, {{0.78, 0.3, 0.22}, 0.006}, {{0.93, 0.68, 0.46}, 0.4}, {{1, 0.97, 0.88}, 0.85}}};
    // In CT, air, lung and the padding below them are all background, and metal must not take a cluster from bone.
    const double high = histogram.foregroundPercentile(0.9995);
    const Window range =
        isCt ? Window::between(-400, std::min(high, 800.0)) : Window::between(histogram.percentile(0.005), high);
    const int backgrounds = isCt ? 0 : 1;
    const std::vector<double> edges =
        clusterBoundaries(histogram, range, static_cast<int>(paints.size()) + backgrounds);

    TransferFunction function({{range.low(), paints[0].colour, 0}});
    for (std::size_t tissue = 0; tissue < paints.size(); ++tissue) {
        const double from = edges[tissue + backgrounds];
        double to = edges[tissue + backgrounds + 1];
        const double flank = 0.2 * (to - from);
        if (tissue + 1 == paints.size()) to = std::max(to, histogram.maximum()) + flank;
        // Each fades out under the next one's rise.
        function.widgets.push_back(
            {{from, from + 2 * flank, to, to + 2 * flank}, paints[tissue].colour, paints[tissue].opacityPerMm});
    }
    return function;
}

}  // namespace trivox
