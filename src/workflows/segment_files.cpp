#include "workflows/segment_files.h"

#include <fmt/format.h>

#include "core/crypto.h"
#include "core/files.h"
#include "core/text.h"
#include "io/dicom/objects/structure_set.h"
#include "io/dicom/writing/objects.h"
#include "io/label_file.h"
#include "io/source_guard.h"
#include "io/volume_file.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "segmentation/label_volumes.h"
#include "study/objects.h"

namespace trivox {
namespace {

constexpr const char* kOpenOwnSeries = "Open the series that they belong to.";

std::vector<Path> pathsOf(const DisplaySet& displaySet) {
    return displaySet.archive.empty() ? displaySet.files : std::vector{displaySet.archive};
}

/// The frame of `base` that a segmentation of one image lies on.
std::optional<int> frameUnder(const DisplaySet& labels, const LoadedSeries& base) {
    const auto places = labels.segmentedImage ? imagePlacesOf(base.displaySet) : std::map<ImageReference, ImagePlace>();
    const auto found = labels.segmentedImage ? places.find(*labels.segmentedImage) : places.end();
    return found != places.end() ? std::optional(found->second.frame) : std::nullopt;
}

/// Each says which frame of the file it came from.
std::vector<Segment> labelsIn(const DisplaySet& labels, Job& job) {
    if (labels.isColour)
        throw FileError(labels.source, "it is in colour, so it is no label map", "Export the labels as numbers.");
    int lastFrame = 0;
    for (const LabelInfo& info : labels.segments) lastFrame = std::clamp(info.frame, lastFrame, labels.frameCount - 1);
    std::vector<Segment> segments;
    for (int frame = 0; frame <= lastFrame; ++frame) {
        const VolumePtr volume = labels.load(frame, job).volume;
        const auto geometry = std::make_shared<const Geometry>(volume->geometry());
        for (auto& entry : regionsOfLabels(*volume, labels.source, job)) {
            const auto named = std::ranges::find_if(
                labels.segments, [&](const LabelInfo& own) { return own.value == entry.first && own.frame == frame; });
            const LabelInfo info = named != labels.segments.end() ? *named : LabelInfo{};
            segments.push_back({0, entry.first, info.name, info.colour.value_or(labelColour(segments.size() + 1)),
                                info.coding, geometry, std::make_shared<const Region>(std::move(entry.second)), nullptr,
                                frame});
        }
    }
    std::ranges::stable_sort(segments, {}, &Segment::label);
    return segments;
}

void markAsRead(std::vector<Segment>& segments, const DisplaySet& source, const LoadedSeries& base) {
    const std::optional<int> frame = frameUnder(source, base);
    for (Segment& segment : segments) {
        // A digest, since a path may name the patient.
        segment.origin = fmt::format("{}/{}/{}", hexDigestOf(source.uid, 8), segment.frame.value_or(0), segment.label);
        segment.isAsRead = true;
        segment.frame = base.displaySet->kind == DisplaySetKind::Volume ? std::nullopt : frame;
        if (segment.name.empty()) segment.name = fmt::format("Label {}", segment.label);
    }
}

std::string stemOf(const Path& file) {
    Path name = file.filename();
    while (name.has_extension() && name.extension().native().size() <= 5 &&
           std::isalpha(name.extension().c_str()[1]) != 0)
        name = name.stem();
    return printable(name.string());
}

ReadSegments readFolderOfLabels(const std::vector<DisplaySetPtr>& files, const LoadedSeries& base, Job& job) {
    ReadSegments all;
    std::vector<ReadSegments> each(files.size());
    parallelFor(static_cast<int>(files.size()), [&](int index) {
        try {
            refuseForeignLabels(*files[index], base);
            each[index].segments = labelsIn(*files[index], job);
        } catch (const FileError& error) {
            each[index].warnings = {
                fmt::format("{} is left out: {}.", printable(error.path().string()), error.cause())};
        }
    });
    for (std::size_t index = 0; index < files.size(); ++index) {
        std::vector<Segment>& own = each[index].segments;
        for (Segment& segment : own) {
            if (segment.name.empty())
                segment.name =
                    joined({stemOf(files[index]->source), own.size() > 1 ? std::to_string(segment.label) : ""}, " ");
        }
        markAsRead(own, *files[index], base);
        for (Segment& segment : own) {
            segment.label = std::ssize(all.segments) + 1;
            if (files[index]->segments.empty()) segment.colour = labelColour(segment.label);
            if (!all.segments.empty() && *all.segments[0].geometry == *segment.geometry)
                segment.geometry = all.segments[0].geometry;
            all.segments.push_back(std::move(segment));
        }
        std::ranges::move(each[index].warnings, std::back_inserter(all.warnings));
    }
    if (all.segments.empty())
        throw FileError(files[0]->source.parent_path(), "none of its files holds a label", "Choose another folder.");
    return all;
}

void refuseIfOutside(const std::vector<Segment>& segments, const Path& source, const LoadedSeries& base) {
    const auto reachesIn = [&](const Segment& own) { return !own.on(base.volume->geometry())->isEmpty(); };
    if (!base.displaySet->isAngledStack() && std::ranges::none_of(segments, reachesIn))
        throw FileError(source, "all its labels lie outside the volume", kOpenOwnSeries);
}

std::vector<std::string> writeFolderOfLabels(const Path& folder, const LoadedSeries& series,
                                             const std::vector<Segment>& segments, Job& job) {
    if (std::error_code ignored;
        std::filesystem::exists(folder, ignored) && !std::filesystem::is_empty(folder, ignored))
        throw FileError(folder, "it is not an empty folder", "Choose a new one.");
    const Path own = folder.has_filename() ? folder : folder.parent_path();
    const Unfinished staging(own.parent_path(), [&](const Path& hidden) {
        if (std::error_code ignored; !std::filesystem::create_directory(hidden, ignored))
            throw FileError(folder, "cannot be written", "Choose a place in an existing folder that you may write to.");
    });
    std::vector<std::string> warnings;
    std::set<std::string> names;
    for (Segment segment : segments) {
        std::string stem(firstBytes(segment.name, 100));
        std::ranges::replace_if(
            stem, [](char letter) { return std::string_view("/\\:*?\"<>|. -").find(letter) != std::string_view::npos; },
            '_');
        std::string name = stem.empty() ? "segment" : stem;
        for (int number = 2; !names.insert(caseFolded(name)).second; ++number)
            name = fmt::format("{}_{}", stem, number);
        segment.label = 1;
        warnings = writeLabelFile(staging.path() / (name + ".nii.gz"), *series.displaySet, {segment}, job);
    }
    moveFile(staging.path(), own);
    return warnings;
}

}  // namespace

Catalogue listSegmentPaths(const std::vector<Path>& paths, Job& job) {
    Catalogue catalogue = listPaths(paths, job);
    if (std::ranges::count(catalogue.objects, DisplaySetKind::StructureSet, &DisplaySet::kind) == 0)
        requireImages(paths, catalogue);
    return catalogue;
}

void refuseForeignLabels(const DisplaySet& labels, const LoadedSeries& base) {
    const DisplaySet& own = *base.displaySet;
    if (labels.segmentedImage && !frameUnder(labels, base))
        throw FileError(labels.source, "the segmentation was drawn on another image",
                        "Open the image that it belongs to.");
    if (!labels.frameOfReferenceUid.empty() && !own.frameOfReferenceUid.empty() &&
        labels.frameOfReferenceUid != own.frameOfReferenceUid)
        throw FileError(labels.source, "the labels were drawn in another frame of reference", kOpenOwnSeries);
    if (labels.hasOrientation != own.hasOrientation && labels.geometry.grid() != base.grid())
        throw FileError(labels.source, "of the labels and the volume, only one says how it lies in the patient",
                        "Export both in one format.");
}

ReadSegments readSegments(const DisplaySetPtr& source, const LoadedSeries& base, Job& job) {
    ReadSegments read{{}, source->warnings};
    if (source->kind == DisplaySetKind::StructureSet) {
        if (!base.displaySet->hasOrientation)
            throw FileError(source->source, "the volume does not say how it lies in the patient", kOpenOwnSeries);
        const auto geometry = std::make_shared<const Geometry>(base.volume->geometry());
        dicom::StructureSet set =
            dicom::readStructureSet(*source, base.displaySet->frameOfReferenceUid, geometry->spacingMm().z, job);
        for (Segment& segment : set.segments) {
            segment.geometry = geometry;
            segment.region = std::make_shared<const Region>(segment.contours->on(*geometry, job));
        }
        read = {std::move(set.segments), std::move(set.warnings)};
    } else {
        refuseForeignLabels(*source, base);
        read.segments = labelsIn(*source, job);
        if (read.segments.empty())
            throw FileError(source->source, "all its voxels are 0, so it has no labels", "Choose another file.");
    }
    if (areOfDifferentPatients(*source, *base.displaySet))
        read.warnings.emplace_back("The segments and the series name different patients.");
    markAsRead(read.segments, *source, base);
    refuseIfOutside(read.segments, source->source, base);
    return read;
}

std::vector<DisplaySetPtr> segmentSourcesFor(const Catalogue& catalogue, const LoadedSeries& base, Job& job) {
    std::vector<DisplaySetPtr> sources;
    const auto addWhere = [&](const std::vector<DisplaySetPtr>& all, const auto& fits) {
        std::ranges::copy_if(all, std::back_inserter(sources), fits);
    };
    addWhere(catalogue.objects, [](const DisplaySetPtr& own) { return own->kind == DisplaySetKind::StructureSet; });
    addWhere(catalogue.displaySets,
             [](const DisplaySetPtr& own) { return !own->segments.empty() && !own->instances.empty(); });
    if (sources.empty())
        addWhere(catalogue.displaySets,
                 [&](const DisplaySetPtr& own) { return own->instances.empty() && own->uid != base.displaySet->uid; });
    if (sources.empty()) return {largestDisplaySet(catalogue)};
    // A segmentation without positions is read again beside the series, whose geometry it takes.
    const auto unplaced = std::ranges::find_if(
        sources, [&](const DisplaySetPtr& own) { return own->placingFiles.empty() && frameUnder(*own, base); });
    if (unplaced != sources.end()) {
        std::vector<Path> paths = pathsOf(**unplaced);
        std::ranges::copy(pathsOf(*base.displaySet), std::back_inserter(paths));
        sources.clear();
        addWhere(scanPaths(paths, job).displaySets, [](const DisplaySetPtr& own) { return !own->segments.empty(); });
    }
    const auto isForeign = [&](const DisplaySetPtr& own) {
        const std::string& frame = base.displaySet->frameOfReferenceUid;
        if (own->kind == DisplaySetKind::StructureSet) return !frame.empty() && !own->object.frames.contains(frame);
        return own->segmentedImage
                   ? !frameUnder(*own, base)
                   : !frame.empty() && !own->frameOfReferenceUid.empty() && own->frameOfReferenceUid != frame;
    };
    // Reading one that does not fit says why.
    if (std::ranges::all_of(sources, isForeign)) return {sources.at(0)};
    std::erase_if(sources, isForeign);
    return sources;
}

ReadSegments readSegments(const Catalogue& catalogue, const LoadedSeries& base, Job& job) {
    std::vector<DisplaySetPtr> sources = segmentSourcesFor(catalogue, base, job);
    if (sources.size() > 1 && sources[0]->instances.empty()) {
        std::ranges::sort(sources, naturalLess, [](const DisplaySetPtr& own) { return own->source.string(); });
        ReadSegments read = readFolderOfLabels(sources, base, job);
        refuseIfOutside(read.segments, sources[0]->source.parent_path(), base);
        return read;
    }
    ReadSegments all;
    for (const DisplaySetPtr& source : sources) {
        ReadSegments own = readSegments(source, base, job);
        std::ranges::move(own.segments, std::back_inserter(all.segments));
        std::ranges::move(own.warnings, std::back_inserter(all.warnings));
    }
    return all;
}

void takeLabelFile(Scene& scene, const LabelFile& file, Job& job) {
    std::vector<Segment> segments = labelsIn(*file.labels, job);
    // By value, since the file may have gained or lost labels.
    for (Segment& segment : segments) {
        segment.isOverlay = true;
        const auto entry = std::ranges::find_if(file.style.segments, [&](const Segment& own) {
            return own.label == segment.label && own.frame == segment.frame;
        });
        if (entry != file.style.segments.end())
            std::tie(segment.name, segment.colour, segment.isShown, segment.in3d) =
                std::tie(entry->name, entry->colour, entry->isShown, entry->in3d);
    }
    markAsRead(segments, *file.labels, seriesOf(scene, file.base));
    // The scalpel went through both.
    for (Segment cut : seriesOf(scene, file.labels).segments()) {
        cut.in3d = SegmentIn3d::Cut;
        if (cut.isCut) segments.push_back(cut);
    }
    changeSegments(scene, file.labels, [](Segmentation& all) { all.segments.clear(); });
    changeSegments(scene, file.base, [&](Segmentation& all) {
        std::tie(all.isFilled, all.isOutlined, all.opacity, all.seeThrough) =
            std::tie(file.style.isFilled, file.style.isOutlined, file.style.opacity, file.style.seeThrough);
        addSegments(all, segments);
    });
}

std::optional<SegmentFormat> segmentFormatOf(const Path& path) {
    if (isVolumeFileName(path)) return SegmentFormat::LabelMap;
    if (std::error_code ignored; !path.has_filename() || std::filesystem::is_directory(path, ignored))
        return SegmentFormat::Folder;
    if (extensionOf(path) != ".dcm") return std::nullopt;
    const std::string name = lowerCase(path.filename().string());
    const bool isSet = name.find("struct") != std::string::npos || name.find("rtss") != std::string::npos ||
                       name.starts_with("rs.") || name.starts_with("rt.");
    return isSet ? SegmentFormat::StructureSet : SegmentFormat::Seg;
}

std::vector<std::string> writeSegments(const Path& path, SegmentFormat format, const LoadedSeries& series,
                                       std::vector<Segment> segments, Job& job) {
    const auto geometry = std::make_shared<const Geometry>(series.volume->geometry());
    for (Segment& segment : segments)
        std::tie(segment.region, segment.geometry) = std::pair(segment.on(*geometry), geometry);
    std::erase_if(segments, [&](const Segment& own) {
        return !own.liesOn(series.frame) || (own.region->isEmpty() && !own.contours);
    });
    if (segments.empty())
        throw FileError(path, "there is no segment to write", "Draw one, or tick those that you want.");
    if (format == SegmentFormat::LabelMap) return writeLabelFile(path, *series.displaySet, segments, job);
    if (format == SegmentFormat::Folder) return writeFolderOfLabels(path, series, segments, job);
    refuseToOverwrite(path, *series.displaySet);
    dicom::Export into(path, false);
    (format == SegmentFormat::Seg ? dicom::writeSegmentation : dicom::writeStructureSet)(series, segments, into, job);
    into.commit();
    return into.warnings();
}

}  // namespace trivox
