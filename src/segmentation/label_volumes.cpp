#include "segmentation/label_volumes.h"

#include <fmt/core.h>

#include <algorithm>

namespace trivox {

std::map<std::int64_t, Region> regionsOfLabels(const Volume& labels, const Path& source, Job& job) {
    constexpr const char* kFuseInstead = "If it is a scan, fuse it instead.";
    struct PlacedRun {
        std::uint16_t row;
        Region::Run run;
    };
    const Index3 size = labels.voxels().size();
    std::vector<std::map<std::int64_t, std::vector<PlacedRun>>> slices(size.z);
    const auto refuseTooMany = [&](std::size_t count) {
        if (count > kMaxSegments)
            throw FileError(source, fmt::format("it holds more than {} labels", kMaxSegments), kFuseInstead);
    };
    job.beginStage("Reading labels", size.z);
    parallelFor(size.z, [&](int k) {
        withVoxelType(labels.voxels().type(), [&]<class T>(T) {
            for (int j = 0; j < size.y; ++j) {
                const T* row = labels.voxels().row<T>(j, k);
                for (int first = 0, end = 1; first < size.x; first = end++) {
                    const double value = labels.valueAt({first, j, k});
                    while (end < size.x && row[end] == row[first] &&
                           (!labels.hasResiduals() || labels.valueAt({end, j, k}) == value))
                        ++end;
                    if (!(std::abs(value) > 1e-3)) continue;
                    if (!(std::abs(value - std::round(value)) < 1e-3 && std::abs(value) < 5e9))
                        throw FileError(source, "it holds fractions, so it is no label map", kFuseInstead);
                    const glm::u16vec3 place(first, end, j);
                    slices[k][std::llround(value)].push_back({place.z, {place.x, place.y}});
                }
                refuseTooMany(slices[k].size());
            }
        });
        job.advance();
    });
    std::map<std::int64_t, VoxelBox> boxes;
    for (int k = 0; k < size.z; ++k) {
        for (const auto& [value, runs] : slices[k])
            boxes[value] = boxes[value] | VoxelBox{{0, runs.front().row, k}, {size.x, runs.back().row + 1, k + 1}};
        refuseTooMany(boxes.size());
    }
    std::map<std::int64_t, Region> regions;
    for (const auto& entry : boxes) {
        regions.emplace(entry.first, Region::bySlices(size, entry.second, [&](int k) -> Region::RowFiller {
                            const auto found = slices[k].find(entry.first);
                            if (found == slices[k].end()) return nullptr;
                            return [next = found->second.begin(), end = found->second.end()](
                                       int j, int, Region::Runs& runs) mutable {
                                for (; next != end && next->row == j; ++next) runs.push_back(next->run);
                            };
                        }));
    }
    return regions;
}

Voxels labelsOf(std::vector<LabelledRegion> regions, const VoxelBox& box) {
    std::ranges::stable_sort(regions, std::greater(), [](const LabelledRegion& own) { return own.region->count(); });
    const bool areFew = std::ranges::all_of(regions, [](const LabelledRegion& own) { return own.label < 256; });
    Voxels voxels(areFew ? VoxelType::UInt8 : VoxelType::UInt16, box.size());
    parallelFor(box.size().z, [&](int slice) {
        withVoxelType(voxels.type(), [&]<class T>(T) {
            for (const LabelledRegion& own : regions) {
                own.region->forEachRunOf(box.low.z + slice, [&](const Region::Run& run, int j, int) {
                    std::fill_n(voxels.row<T>(j - box.low.y, slice) + (run.first - box.low.x), run.end - run.first,
                                static_cast<T>(own.label));
                });
            }
        });
    });
    return voxels;
}

std::vector<int> layersOf(const std::vector<RegionPtr>& regions) {
    std::vector<Region> taken;
    std::vector<int> layers;
    for (const RegionPtr& region : regions) {
        auto layer = std::ranges::find_if(taken, [&](const Region& own) { return (*region & own).isEmpty(); });
        if (layer == taken.end()) layer = taken.emplace(layer, region->size());
        *layer = *layer | *region;
        layers.push_back(static_cast<int>(layer - taken.begin()));
    }
    return layers;
}

Geometry geometryOf(const Geometry& whole, const VoxelBox& box) {
    const Mat3& axes = whole.grid().patientFromVoxel.linear;
    std::vector<PatientPoint> origins;
    for (int k = box.low.z; k < box.end.z; ++k)
        origins.push_back(whole.patientFromVoxel(VoxelPoint::at({box.low.x, box.low.y, k})));
    if (!whole.isRegular() && origins.size() > 1)
        return Geometry::ofSlices(box.size().x, box.size().y, axes[0], axes[1], origins);
    const auto [below, above] = whole.halfGapsMm(box.low.z);
    return Geometry(Grid{box.size(), {Mat3(axes[0], axes[1], above - below), origins[0].vec()}});
}

}  // namespace trivox
