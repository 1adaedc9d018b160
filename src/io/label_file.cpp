#include "io/label_file.h"

#include <algorithm>
#include <cstring>

#include "io/formats/formats.h"
#include "io/formats/label_tables.h"
#include "io/source_guard.h"
#include "io/voxel_file.h"
#include "segmentation/label_volumes.h"

namespace trivox {
namespace {

/// They keep their numbers if those fit 16 bits and differ.
void numberForFile(std::vector<Segment>& segments) {
    std::set<std::int64_t> labels;
    const bool areFit = std::ranges::all_of(segments, [&](const Segment& own) {
        return own.label > 0 && own.label <= UINT16_MAX && labels.insert(own.label).second;
    });
    for (std::size_t index = 0; index < segments.size() && !areFit; ++index)
        segments[index].label = static_cast<std::int64_t>(index) + 1;
}

}  // namespace

std::vector<std::string> writeLabelFile(const Path& path, const DisplaySet& series, std::vector<Segment> segments,
                                        Job& job) {
    refuseToOverwrite(path, series);
    std::vector<std::string> warnings;
    const Geometry geometry(segments.at(0).geometry->grid());
    if (!segments[0].geometry->isRegular())
        warnings.emplace_back(
            "The format cannot hold uneven slices, so the labels lie on the regular grid that the converted series "
            "has. DICOM SEG keeps them as they are.");
    numberForFile(segments);
    std::vector<RegionPtr> regions;
    regions.reserve(segments.size());
    for (const Segment& segment : segments) regions.push_back(segment.on(geometry));
    std::vector<int> layerOf = layersOf(regions);
    const bool isNrrd = extensionOf(path) == ".nrrd";
    if (!isNrrd && std::ranges::max(layerOf) > 0) {
        warnings.emplace_back(
            "NIfTI has one label for a voxel, so where segments overlap, the smaller one has it. A folder, .seg.nrrd "
            "and DICOM keep them whole.");
        std::ranges::fill(layerOf, 0);
    }
    std::vector<std::vector<LabelledRegion>> layers(std::ranges::max(layerOf) + 1);
    std::vector<LabelInfo> table;
    for (std::size_t index = 0; index < segments.size(); ++index) {
        const Segment& own = segments[index];
        layers[layerOf[index]].push_back({regions[index], static_cast<std::uint16_t>(own.label)});
        table.push_back({own.label, layerOf[index], own.name, own.colour, own.coding});
    }
    const Index3 size = geometry.size();
    const bool isWide = std::ranges::max(segments, {}, &Segment::label).label > UINT8_MAX;
    VolumeLayout layout{geometry.grid(),
                        1,
                        isWide ? SampleType::UInt16 : SampleType::UInt8,
                        false,
                        series.hasOrientation,
                        series.hasSpacing,
                        series.niftiSpaceCode};
    layout.layerCount = static_cast<int>(layers.size());
    layout.labelTable = isNrrd ? keysOfSegments(table, size) : extensionOfSegments(table);
    VoxelFile file(path, layout);
    for (std::vector<LabelledRegion>& layer : layers)
        std::ranges::stable_sort(layer, std::greater(), [](const LabelledRegion& own) { return own.region->count(); });
    const std::size_t sampleBytes = isWide ? 2 : 1;
    file.writeFrame(
        [&](int k, int firstRow, int endRow, std::byte* samples) {
            for (std::size_t layer = 0; layer < layers.size(); ++layer) {
                for (const LabelledRegion& own : layers[layer]) {
                    own.region->forEachRunOf(k, [&](const Region::Run& run, int j, int) {
                        if (j < firstRow || j >= endRow) return;
                        const std::size_t row = voxelCount({size.x, j - firstRow, 1});
                        for (std::size_t voxel = row + run.first; voxel < row + run.end; ++voxel)
                            std::memcpy(&samples[(voxel * layers.size() + layer) * sampleBytes], &own.label,
                                        sampleBytes);
                    });
                }
            }
        },
        job);
    file.commit();
    return warnings;
}

}  // namespace trivox
