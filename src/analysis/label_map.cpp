#include "analysis/label_map.h"

#include <fmt/format.h>
#include <map>

namespace trivox {
namespace {

constexpr const char* kFuseInstead = "If it is a scan, fuse it instead.";

/// Calls `visit(value, first, end, j, k)` for each run of one value but 0.
void forEachLabelRun(const Volume& volume, Job& job, const auto& visit) {
    const Index3 size = volume.voxels().size();
    withVoxelType(volume.voxels().type(), [&]<class T>(T) {
        for (int k = 0; k < size.z; ++k, job.advance()) {
            for (int j = 0; j < size.y; ++j) {
                const T* row = volume.voxels().row<T>(j, k);
                for (int first = 0, end = 1; first < size.x; first = end++) {
                    const double value = volume.valueAt({first, j, k});
                    while (end < size.x && row[end] == row[first] &&
                           (!volume.hasResiduals() || volume.valueAt({end, j, k}) == value))
                        ++end;
                    if (std::abs(value) > 1e-3) visit(value, first, end, j, k);
                }
            }
        }
    });
}

void addSheet(const Path& source, const Volume& volume, LabelMap& map, Job& job) {
    struct Tally {
        LabelMap::Entry entry;
        Vec3 sum{0};
        double nearest = INFINITY;
        std::uint16_t number = 0;
    };
    const Geometry& geometry = volume.geometry();
    std::map<long, Tally> tallies;
    job.beginStage("Reading labels", 2 * geometry.size().z);
    forEachLabelRun(volume, job, [&](double value, int first, int end, int j, int k) {
        if (!(std::abs(value - std::round(value)) < 1e-3 && std::abs(value) < 5e9))
            throw FileError(source, "it holds fractions, so it is no label map", kFuseInstead);
        Tally& tally = tallies[std::lround(value)];
        if (map.entries.size() + tallies.size() > kMaxLabels)
            throw FileError(source, fmt::format("it holds more than {} labels", kMaxLabels), kFuseInstead);
        tally.entry.voxels += end - first;
        tally.entry.volumeMl += (end - first) * geometry.voxelVolumeMm3(k) / 1000;
        tally.sum += Vec3((first + end - 1) / 2.0, j, k) * (1.0 * (end - first));
    });
    std::size_t count = map.entries.size();
    for (auto& [value, tally] : tallies) tally.number = ++count;

    Voxels numbers(VoxelType::UInt16, geometry.size());
    forEachLabelRun(volume, job, [&](double value, int first, int end, int j, int k) {
        Tally& tally = tallies[std::lround(value)];
        std::fill_n(numbers.row<std::uint16_t>(j, k) + first, end - first, tally.number);
        const Index3 voxel((first + end - 1) / 2, j, k);
        const double distance = glm::length(Vec3(voxel) - tally.sum / static_cast<double>(tally.entry.voxels));
        if (distance >= tally.nearest) return;
        tally.nearest = distance;
        tally.entry.inside = geometry.patientFromVoxel(VoxelPoint::at(voxel));
    });
    for (auto& [value, tally] : tallies) {
        tally.entry.value = value;
        tally.entry.sheet = static_cast<int>(map.sheets.size());
        map.entries.push_back(tally.entry);
    }
    map.sheets.push_back(std::make_shared<const Volume>(std::move(numbers), geometry, Rescale{}, std::nullopt,
                                                        std::vector<VolumePtr>{}, Volume::Meaning::Labels));
}

}  // namespace

LabelMap LabelMap::of(const Path& source, const std::vector<VolumePtr>& frames, Job& job) {
    LabelMap map;
    for (const VolumePtr& frame : frames) addSheet(source, *frame, map, job);
    if (map.entries.empty())
        throw FileError(source, "all its voxels are 0, so it has no labels", "Choose another file.");
    return map;
}

}  // namespace trivox
