#include "io/dicom/segmentation.h"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <fmt/format.h>
#include <map>
#include <set>

#include "analysis/label_map.h"
#include "io/dicom/charset.h"
#include "io/dicom/pixels.h"
#include "io/presets/colour_spaces.h"
#include "io/volume_builder.h"

namespace trivox::dicom {
namespace {

constexpr int kMaxSheets = 32;
constexpr double kSamePlaceMm = 0.02;
constexpr const char* kExportAgain = "Export the segmentation again, or as NIfTI or NRRD.";

/// The images at each depth along the normal, in order.
std::vector<std::vector<const Image*>> planesOf(const File& file) {
    const Vec3 normal = file.images[0].placement->normal();
    std::multimap<double, const Image*> sorted;
    for (const Image& image : file.images) sorted.emplace(glm::dot(image.placement->origin.vec(), normal), &image);
    std::vector<std::vector<const Image*>> planes;
    double lastMm = -INFINITY;
    for (const auto& [depthMm, image] : sorted) {
        if (depthMm > lastMm + kSamePlaceMm) planes.emplace_back();
        planes.back().push_back(image);
        lastMm = depthMm;
    }
    return planes;
}

/// Calls `visit(index, number)` for each pixel that belongs to a segment.
void forEachSegmentPixel(const File& file, PixelReader& reader, const Image& image, const auto& visit) {
    const std::vector<std::byte> bytes = reader.read(image);
    const auto scan = [&]<class T>(T) {
        for (std::size_t index = 0; index < bytes.size() / sizeof(T); ++index) {
            const T sample = loadSample<T>(&bytes[index * sizeof(T)], std::endian::native);
            if (sample >= file.leastSegmentSample) visit(index, image.segmentNumber > 0 ? image.segmentNumber : sample);
        }
    };
    file.format.bitsAllocated == 16 ? scan(std::uint16_t{}) : scan(std::uint8_t{});
}

/// Gives each segment the first frame in which none lies that it overlaps.
void separateOverlaps(File& file) {
    std::set<std::pair<int, int>> overlaps;
    PixelReader reader(file);
    for (const std::vector<const Image*>& plane : planesOf(file)) {
        if (plane.size() == 1) continue;
        // Each pixel holds the index of a set of segments; the sets are few.
        std::vector<std::uint32_t> owners(static_cast<std::size_t>(file.format.columns) * file.format.rows);
        std::vector<std::vector<int>> sets(1);
        for (const Image* image : plane) {
            std::map<std::uint32_t, std::uint32_t> joined;
            forEachSegmentPixel(file, reader, *image, [&](std::size_t index, int number) {
                const auto [entry, isNew] = joined.try_emplace(owners[index], sets.size());
                if (isNew) {
                    sets.push_back(sets[owners[index]]);
                    if (sets.back().size() >= kMaxSheets)
                        throw FileError(file.path, "too many of its segments overlap", kExportAgain);
                    for (const int other : sets.back()) overlaps.insert(std::minmax(other, number));
                    sets.back().push_back(number);
                }
                owners[index] = entry->second;
            });
        }
    }
    std::vector<Segment>& segments = file.displaySet.segments;
    for (auto segment = segments.begin(); segment != segments.end(); ++segment) {
        while (std::any_of(segments.begin(), segment, [&](const Segment& other) {
            return other.frame == segment->frame && overlaps.contains(std::minmax(other.value, segment->value));
        }))
            ++segment->frame;
        if (segment->frame >= kMaxSheets) throw FileError(file.path, "too many of its segments overlap", kExportAgain);
    }
}

/// The first voxel of every slice, with the empty ones between those that the file holds.
std::vector<PatientPoint> originsOf(const File& file, const std::vector<std::vector<const Image*>>& planes,
                                    double& stepMm) {
    const Vec3 normal = file.images[0].placement->normal();
    const auto originOf = [&](std::size_t plane) { return planes[plane][0]->placement->origin; };
    std::vector<double> gapsMm;
    for (std::size_t plane = 1; plane < planes.size(); ++plane)
        gapsMm.push_back(glm::dot(originOf(plane) - originOf(plane - 1), normal));
    const double leastMm = gapsMm.empty() ? INFINITY : std::ranges::min(gapsMm);
    stepMm = file.segmentSpacingMm.value_or(std::min(leastMm, file.images[0].thicknessMm.value_or(leastMm)));
    if (!std::isfinite(stepMm))
        throw FileError(file.path, "the segmentation does not say how thick its one slice is", kExportAgain);
    // Slices may be thicker than they are apart, and a stated spacing may be wrong.
    if (leastMm < 1.5 * stepMm) stepMm = leastMm;
    std::vector<PatientPoint> origins{originOf(0)};
    for (std::size_t gap = 0; gap < gapsMm.size(); ++gap) {
        const double steps = std::max(std::round(gapsMm[gap] / stepMm), 1.0);
        checkedSize(file.path, file.format.columns, file.format.rows,
                    std::llround(std::min(steps, 1e9)) + std::ssize(origins));
        for (int step = 1; step <= steps; ++step)
            origins.push_back(originOf(gap) + (originOf(gap + 1) - originOf(gap)) * (step / steps));
    }
    return origins;
}

}  // namespace

void describeSegments(const Attributes& data, File& file) {
    const Image& first = file.images[0];
    const auto isParallel = [&](const Image& image) {
        return image.placement && image.spacingMm && image.spacingMm == first.spacingMm &&
               glm::length(image.placement->alongRow - first.placement->alongRow) +
                       glm::length(image.placement->alongColumn - first.placement->alongColumn) <
                   1e-3;
    };
    if (!std::ranges::all_of(file.images, isParallel))
        throw FileError(file.path, "the segmentation's frames are not parallel slices with positions", kExportAgain);
    if (file.format.samplesPerPixel != 1 || file.format.bitsAllocated > 16 || file.format.hasModalityLut)
        throw FileError(file.path, "its pixels are not those of a segmentation", kExportAgain);
    file.format.photometric = "MONOCHROME2";
    for (const DcmTagKey& groups : {DCM_PerFrameFunctionalGroupsSequence, DCM_SharedFunctionalGroupsSequence}) {
        const auto spacingMm =
            data.firstItem(groups).firstItem(DCM_PixelMeasuresSequence).number(DCM_SpacingBetweenSlices);
        if (std::abs(spacingMm.value_or(0)) > 0) file.segmentSpacingMm = std::abs(*spacingMm);
    }

    const std::vector<Attributes> items = data.items(DCM_SegmentSequence);
    if (items.empty() || items.size() > kMaxLabels)
        throw FileError(file.path, fmt::format("it describes {} segments, and not 1 to {}", items.size(), kMaxLabels),
                        kExportAgain);
    for (const Attributes& item : items) {
        Segment segment{item.integer(DCM_SegmentNumber), 0,
                        decodeText(item.text(DCM_SegmentLabel), data.text(DCM_SpecificCharacterSet))};
        if (const std::vector<double> lab = item.numbers(DCM_RecommendedDisplayCIELabValue); lab.size() == 3)
            segment.colour =
                colourOfLab(Vec3(lab[0], lab[1], lab[2]) / 65535.0 * Vec3(100, 255, 255) - Vec3(0, 128, 128));
        file.displaySet.segments.push_back(segment);
    }
    const std::string type = data.text(DCM_SegmentationType);
    if (type == "LABELMAP") return;
    if (type == "FRACTIONAL") {
        file.leastSegmentSample = std::max((data.integer(DCM_MaximumFractionalValue, 255) + 1) / 2, 1);
        file.displaySet.warnings.emplace_back("The segmentation is fractional; voxels count from one half up.");
    }
    for (Image& image : file.images) {
        if (image.segmentNumber == 0 && items.size() == 1) image.segmentNumber = file.displaySet.segments[0].value;
        if (image.segmentNumber <= 0 ||
            std::ranges::count(file.displaySet.segments, image.segmentNumber, &Segment::value) != 1)
            throw FileError(file.path, "a frame belongs to no segment that it describes", kExportAgain);
    }
    if (items.size() > 1 && data.text(DCM_SegmentsOverlap) != "NO") separateOverlaps(file);
}

DisplaySet segmentationOf(const FilePtr& file) {
    const auto planes = planesOf(*file);
    const Image& first = *planes[0][0];
    const Vec3 columnStepMm = first.placement->alongRow * first.spacingMm->x;
    const Vec3 rowStepMm = first.placement->alongColumn * first.spacingMm->y;
    double stepMm = 0;
    const std::vector<PatientPoint> origins = originsOf(*file, planes, stepMm);
    DisplaySet displaySet = file->displaySet;
    displaySet.source = file->path;
    displaySet.geometry =
        origins.size() > 1
            ? Geometry::ofSlices(first.size.x, first.size.y, columnStepMm, rowStepMm, origins)
            : Geometry(Grid{{first.size, 1},
                            {Mat3(columnStepMm, rowStepMm, first.placement->normal() * stepMm), origins[0].vec()}});
    const auto voxelOf = [geometry = displaySet.geometry](const Image& image) {
        return geometry.voxelFromPatient(image.placement->origin);
    };
    if (!displaySet.geometry.grid().isUsable() || std::ranges::any_of(file->images, [&](const Image& image) {
            return glm::length(Vec2(voxelOf(image).vec())) > 0.1;
        }))
        throw FileError(file->path, "the segmentation's frames do not lie on one grid", kExportAgain);
    displaySet.frameCount = std::ranges::max(displaySet.segments, {}, &Segment::frame).frame + 1;
    displaySet.load = [file, voxelOf, geometry = displaySet.geometry](int frame, Job& job) -> LoadedFrame {
        std::set<int> numbers{0};
        for (const Segment& segment : file->displaySet.segments) numbers.insert(segment.frame == frame ? segment.value : 0);
        Voxels voxels(VoxelType::UInt16, geometry.size());
        PixelReader reader(*file);
        job.beginStage("Reading segments", file->images.size());
        for (const Image& image : file->images) {
            job.advance();
            if (!numbers.contains(image.segmentNumber)) continue;
            const auto k = static_cast<int>(std::lround(voxelOf(image).z));
            forEachSegmentPixel(*file, reader, image, [&](std::size_t index, int number) {
                voxels.row<std::uint16_t>(static_cast<int>(index / image.size.x), k)[index % image.size.x] = number;
            });
        }
        return {std::make_shared<const Volume>(std::move(voxels), geometry, Rescale{}, std::nullopt,
                                               std::vector<VolumePtr>{}, Volume::Meaning::Labels)};
    };
    return displaySet;
}

}  // namespace trivox::dicom
