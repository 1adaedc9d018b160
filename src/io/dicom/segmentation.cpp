#include "io/dicom/segmentation.h"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <fmt/format.h>
#include <map>
#include <set>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/objects/structure_set.h"
#include "io/dicom/pixels.h"
#include "io/presets/colour_spaces.h"
#include "io/volume_builder.h"
#include "scene/layout/sync.h"

namespace trivox::dicom {
namespace {

constexpr int kMaxSheets = 32;
constexpr double kSamePlaceMm = 0.02;
constexpr const char* kExportAgain = "Export the segmentation again, or as NIfTI or NRRD.";

/// The images at each depth along the normal, in order.
std::vector<std::vector<const ImageHeader*>> planesOf(const File& file) {
    const Vec3 normal = file.images[0].placement->normal();
    std::multimap<double, const ImageHeader*> sorted;
    for (const ImageHeader& image : file.images)
        sorted.emplace(glm::dot(image.placement->origin.vec(), normal), &image);
    std::vector<std::vector<const ImageHeader*>> planes;
    double lastMm = -INFINITY;
    for (const auto& [depthMm, image] : sorted) {
        if (depthMm > lastMm + kSamePlaceMm) planes.emplace_back();
        planes.back().push_back(image);
        lastMm = depthMm;
    }
    return planes;
}

/// Calls `visit(index, number)` for each pixel that belongs to a segment.
void forEachSegmentPixel(const File& file, PixelReader& reader, const ImageHeader& image, const auto& visit) {
    const std::vector<std::byte> bytes = reader.read(image);
    const auto scan = [&]<class T>(T) {
        for (std::size_t index = 0; index < bytes.size() / sizeof(T); ++index) {
            const T sample = loadSample<T>(&bytes[index * sizeof(T)], std::endian::native);
            if (file.backgroundSample ? sample == *file.backgroundSample : sample < file.leastSegmentSample) continue;
            // Where the background has another number, a segment 0 takes that.
            visit(index,
                  image.segmentNumber > 0 ? image.segmentNumber : (sample > 0 ? sample : *file.backgroundSample));
        }
    };
    file.format.bitsAllocated == 16 ? scan(std::uint16_t{}) : scan(std::uint8_t{});
}

/// Gives each segment the first frame in which none lies that it overlaps.
void separateOverlaps(File& file) {
    std::set<std::pair<std::int64_t, std::int64_t>> overlaps;
    PixelReader reader(file);
    for (const std::vector<const ImageHeader*>& plane : planesOf(file)) {
        if (plane.size() == 1) continue;
        // Each pixel holds the index of a set of segments; the sets are few.
        std::vector<std::uint32_t> owners(static_cast<std::size_t>(file.format.columns) * file.format.rows);
        std::vector<std::vector<int>> sets(1);
        for (const ImageHeader* image : plane) {
            std::map<std::uint32_t, std::uint32_t> joined;
            forEachSegmentPixel(file, reader, *image, [&](std::size_t index, int number) {
                const auto [entry, isNew] = joined.try_emplace(owners[index], sets.size());
                if (isNew) {
                    sets.push_back(sets[owners[index]]);
                    if (sets.back().size() >= kMaxSheets)
                        throw FileError(file.path(), "too many of its segments overlap", kExportAgain);
                    for (const int other : sets.back()) overlaps.insert(std::minmax(other, number));
                    sets.back().push_back(number);
                }
                owners[index] = entry->second;
            });
        }
    }
    std::vector<LabelInfo>& segments = file.displaySet.segments;
    for (auto segment = segments.begin(); segment != segments.end(); ++segment) {
        while (std::any_of(segments.begin(), segment, [&](const LabelInfo& other) {
            return other.frame == segment->frame && overlaps.contains(std::minmax(other.value, segment->value));
        }))
            ++segment->frame;
        if (segment->frame >= kMaxSheets)
            throw FileError(file.path(), "too many of its segments overlap", kExportAgain);
    }
}

/// The first voxel of every slice, with the empty ones between those that the file holds.
std::vector<PatientPoint> originsOf(const File& file, const std::vector<std::vector<const ImageHeader*>>& planes,
                                    double& stepMm) {
    const Vec3 normal = file.images[0].placement->normal();
    const auto originOf = [&](std::size_t plane) { return planes[plane][0]->placement->origin; };
    std::vector<double> gapsMm;
    for (std::size_t plane = 1; plane < planes.size(); ++plane)
        gapsMm.push_back(glm::dot(originOf(plane) - originOf(plane - 1), normal));
    const double leastMm = gapsMm.empty() ? INFINITY : std::ranges::min(gapsMm);
    stepMm = file.segmentSpacingMm.value_or(std::min(leastMm, file.images[0].thicknessMm.value_or(leastMm)));
    if (!std::isfinite(stepMm))
        throw FileError(file.path(), "the segmentation does not say how thick its one slice is", kExportAgain);
    // Slices may be thicker than they are apart, and a stated spacing may be wrong.
    if (leastMm < 1.5 * stepMm) stepMm = leastMm;
    std::vector<PatientPoint> origins{originOf(0)};
    for (std::size_t gap = 0; gap < gapsMm.size(); ++gap) {
        const double steps = std::max(std::round(gapsMm[gap] / stepMm), 1.0);
        checkedSize(file.path(), file.format.columns, file.format.rows,
                    std::llround(std::min(steps, 1e9)) + std::ssize(origins));
        for (int step = 1; step <= steps; ++step)
            origins.push_back(originOf(gap) + (originOf(gap + 1) - originOf(gap)) * (step / steps));
    }
    return origins;
}

DisplaySet segmentationOf(File placed) {
    const ImageHeader& any = placed.images[0];
    const auto isParallel = [&](const ImageHeader& image) {
        return image.placement && image.spacingMm && image.spacingMm == any.spacingMm &&
               glm::length(image.placement->alongRow - any.placement->alongRow) +
                       glm::length(image.placement->alongColumn - any.placement->alongColumn) <
                   1e-3;
    };
    if (!std::ranges::all_of(placed.images, isParallel))
        throw FileError(placed.path(), "the segmentation's frames are not parallel slices with positions",
                        kExportAgain);
    if (placed.mayOverlap) separateOverlaps(placed);
    const auto file = std::make_shared<const File>(std::move(placed));
    const auto planes = planesOf(*file);
    const ImageHeader& first = *planes[0][0];
    const Vec3 columnStepMm = first.placement->alongRow * first.spacingMm->x;
    const Vec3 rowStepMm = first.placement->alongColumn * first.spacingMm->y;
    double stepMm = 0;
    const std::vector<PatientPoint> origins = originsOf(*file, planes, stepMm);
    DisplaySet displaySet = file->displaySet;
    displaySet.source = file->path();
    displaySet.geometry =
        origins.size() > 1
            ? Geometry::ofSlices(first.size.x, first.size.y, columnStepMm, rowStepMm, origins)
            : Geometry(Grid{{first.size, 1},
                            {Mat3(columnStepMm, rowStepMm, first.placement->normal() * stepMm), origins[0].vec()}});
    const auto voxelOf = [geometry = displaySet.geometry](const ImageHeader& image) {
        return geometry.voxelFromPatient(image.placement->origin);
    };
    if (!displaySet.geometry.grid().isUsable() || std::ranges::any_of(file->images, [&](const ImageHeader& image) {
            return glm::length(Vec2(voxelOf(image).vec())) > 0.1;
        }))
        throw FileError(file->path(), "the segmentation's frames do not lie on one grid", kExportAgain);
    displaySet.frameCount = std::ranges::max(displaySet.segments, {}, &LabelInfo::frame).frame + 1;
    displaySet.load = [file, voxelOf, geometry = displaySet.geometry](int frame, Job& job) -> LoadedFrame {
        std::set<std::int64_t> numbers{0};
        for (const LabelInfo& segment : file->displaySet.segments)
            numbers.insert(segment.frame == frame ? segment.value : 0);
        Voxels voxels(VoxelType::UInt16, geometry.size());
        PixelReader reader(*file);
        job.beginStage("Reading segments", file->images.size());
        for (const ImageHeader& image : file->images) {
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

/// PS3.3 C.8.20.2.4: the background is named by the padding value, or by its code.
void dropBackground(const Attributes& data, const std::vector<Attributes>& items, File& file) {
    std::vector<LabelInfo>& segments = file.displaySet.segments;
    const auto isBackground = [](const Attributes& item) {
        return item.firstItem(DCM_SegmentedPropertyTypeCodeSequence).text(DCM_CodeValue) == "125040";
    };
    const auto coded = std::ranges::find_if(items, isBackground);
    const int named = coded != items.end() ? coded->integer(DCM_SegmentNumber) : 0;
    const int padding = static_cast<int>(data.word(DCM_PixelPaddingValue, false).value_or(named));
    // A padding value that names no segment marks slices that are left out, and is in no frame.
    const int background =
        coded != items.end() && std::ranges::count(segments, padding, &LabelInfo::value) == 0 ? named : padding;
    std::erase_if(segments, [&](const LabelInfo& segment) { return segment.value == background; });
    if (segments.empty()) throw FileError(file.path(), "it describes nothing but its background", kExportAgain);
    file.backgroundSample = background;
    if (const auto zero = std::ranges::find(segments, 0, &LabelInfo::value); zero != segments.end()) {
        zero->value = background;
        file.displaySet.warnings.push_back(
            fmt::format("Segment 0 is not the background, and is shown as label {}.", background));
    }
}

void readReferences(const Attributes& data, File& file) {
    const std::vector<Attributes> perFrame = data.items(DCM_PerFrameFunctionalGroupsSequence);
    const Attributes shared = data.firstItem(DCM_SharedFunctionalGroupsSequence);
    const std::vector<Attributes> listed =
        data.firstItem(DCM_ReferencedSeriesSequence).items(DCM_ReferencedInstanceSequence);
    for (std::size_t frame = 0; frame < file.images.size(); ++frame) {
        const FunctionalGroups groups{frame < perFrame.size() ? perFrame[frame] : Attributes(), shared, data};
        ImageHeader& image = file.images[frame];
        image.segmentNumber = groups.holding(DCM_SegmentIdentificationSequence, DCM_ReferencedSegmentNumber)
                                  .integer(DCM_ReferencedSegmentNumber);
        Attributes source =
            groups.holding(DCM_DerivationImageSequence, DCM_SourceImageSequence).firstItem(DCM_SourceImageSequence);
        if (!source.exists() && listed.size() == 1) source = listed[0];
        if (source.has(DCM_ReferencedSOPInstanceUID) && source.text(DCM_SpatialLocationsPreserved) != "NO" &&
            source.text(DCM_SpatialLocationsPreserved) != "REORIENTED_ONLY")
            image.segmentedImage = {printable(source.text(DCM_ReferencedSOPInstanceUID)),
                                    source.integer(DCM_ReferencedFrameNumber, 1) - 1};
    }
}

/// Gives a frame the geometry of the image that it was derived from (PS3.3 A.51.5), or else one of plain pixels.
void layOn(const File* source, ImageHeader& image, DisplaySet& displaySet) {
    const int frame = image.segmentedImage->frameInFile;
    const ImageHeader* own =
        source != nullptr && frame >= 0 && frame < std::ssize(source->images) ? &source->images[frame] : nullptr;
    if (own != nullptr && own->size != image.size)
        throw FileError(displaySet.source, "the segmentation has no positions, and another size than its image",
                        kExportAgain);
    image.placement = own != nullptr ? own->placement.value_or(Placement{}) : Placement{};
    image.spacingMm = own != nullptr ? own->spacingMm.value_or(Vec2(1, source->pixelAspect)) : Vec2(1);
    image.thicknessMm = own != nullptr && own->thicknessMm
                            ? *own->thicknessMm
                            : (own != nullptr && own->placement ? 1 : image.spacingMm->x);
    displaySet.hasSpacing = own != nullptr && own->spacingMm;
    displaySet.hasOrientation = own != nullptr && own->placement && source->displaySet.hasOrientation;
    if (own == nullptr) return;
    displaySet.calibration = source->displaySet.calibration;
    displaySet.edgeLetters = source->displaySet.edgeLetters;
    displaySet.frameOfReferenceUid = source->displaySet.frameOfReferenceUid;
    if (std::ranges::count(displaySet.placingFiles, source->path()) == 0)
        displaySet.placingFiles.push_back(source->path());
}

}  // namespace

void describeSegments(const Attributes& data, File& file) {
    file.displaySet.kind = DisplaySetKind::Segmentation;
    file.displaySet.unapplied.clear();
    readReferences(data, file);
    if (file.format.samplesPerPixel != 1 || file.format.bitsAllocated > 16 || file.format.hasModalityLut)
        throw FileError(file.path(), "its pixels are not those of a segmentation", kExportAgain);
    file.format.photometric = "MONOCHROME2";
    for (const DcmTagKey& groups : {DCM_PerFrameFunctionalGroupsSequence, DCM_SharedFunctionalGroupsSequence}) {
        const auto spacingMm =
            data.firstItem(groups).firstItem(DCM_PixelMeasuresSequence).number(DCM_SpacingBetweenSlices);
        if (std::abs(spacingMm.value_or(0)) > 0) file.segmentSpacingMm = std::abs(*spacingMm);
    }

    const std::vector<Attributes> items = data.items(DCM_SegmentSequence);
    if (items.empty() || items.size() > kMaxSegments)
        throw FileError(file.path(),
                        fmt::format("it describes {} segments, and not 1 to {}", items.size(), kMaxSegments),
                        kExportAgain);
    for (const Attributes& item : items) {
        LabelInfo segment{item.integer(DCM_SegmentNumber), 0,
                          decodeText(item.text(DCM_SegmentLabel), data.text(DCM_SpecificCharacterSet))};
        if (const std::vector<double> lab = item.numbers(DCM_RecommendedDisplayCIELabValue); lab.size() == 3)
            segment.colour = colourOfDicomLab({lab[0], lab[1], lab[2]});
        const std::string characterSet = data.text(DCM_SpecificCharacterSet);
        segment.coding = {codeIn(item.firstItem(DCM_SegmentedPropertyCategoryCodeSequence), characterSet),
                          codeIn(item.firstItem(DCM_SegmentedPropertyTypeCodeSequence), characterSet),
                          algorithmNamed(item.text(DCM_SegmentAlgorithmType)),
                          decodeText(item.text(DCM_SegmentAlgorithmName), characterSet)};
        file.displaySet.segments.push_back(segment);
    }
    const std::string type = data.text(DCM_SegmentationType);
    if (type == "LABELMAP") return dropBackground(data, items, file);
    if (type == "FRACTIONAL") {
        file.leastSegmentSample = std::max((data.integer(DCM_MaximumFractionalValue, 255) + 1) / 2, 1);
        file.displaySet.warnings.emplace_back("The segmentation is fractional; voxels count from one half up.");
    }
    for (ImageHeader& image : file.images) {
        if (image.segmentNumber == 0 && items.size() == 1) image.segmentNumber = file.displaySet.segments[0].value;
        if (image.segmentNumber <= 0 ||
            std::ranges::count(file.displaySet.segments, image.segmentNumber, &LabelInfo::value) != 1)
            throw FileError(file.path(), "a frame belongs to no segment that it describes", kExportAgain);
    }
    file.mayOverlap = items.size() > 1 && data.text(DCM_SegmentsOverlap) != "NO";
}

std::vector<DisplaySet> segmentationsOf(const File& file, const std::vector<FilePtr>& images) {
    if (std::ranges::all_of(file.images, [](const ImageHeader& image) { return image.placement && image.spacingMm; }))
        return {segmentationOf(file)};
    std::map<std::string_view, const File*> sources;
    for (const FilePtr& image : images) {
        // An anonymiser may have given many one UID.
        if (const auto [entry, isNew] = sources.emplace(image->instance.uid, image.get()); !isNew)
            entry->second = nullptr;
    }
    File empty = file;
    empty.images.clear();
    empty.displaySet.source = file.path();
    std::map<std::optional<ImageReference>, File> parts;
    for (ImageHeader image : file.images) {
        if (!image.segmentedImage)
            throw FileError(file.path(), "the segmentation has no positions, and does not say which image it lies on",
                            kExportAgain);
        const File* source = sources[image.segmentedImage->instanceUid];
        const bool isPlaced = source != nullptr && source->images[0].placement;
        const auto key = isPlaced ? std::nullopt : image.segmentedImage;
        File& part = parts.try_emplace(key, empty).first->second;
        layOn(source, image, part.displaySet);
        part.displaySet.segmentedImage = key;
        part.images.push_back(image);
    }
    std::vector<DisplaySet> sets;
    sets.reserve(parts.size());
    for (auto& [key, part] : parts) sets.push_back(segmentationOf(std::move(part)));
    return sets;
}

}  // namespace trivox::dicom
