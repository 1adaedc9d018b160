#include "io/dicom/assemble.h"

#include <fmt/core.h>

#include <map>
#include <set>

#include "io/dicom/image_sets.h"
#include "io/dicom/segmentation.h"
#include "io/dicom/series_grouping.h"
#include "io/dicom/sorting.h"

namespace trivox::dicom {
namespace {

class Assembly {
public:
    explicit Assembly(std::vector<SkippedFile>& skipped) : skipped_(skipped) {}

    void addImages(const SeriesFiles& series) {
        Slices slices;
        for (const FilePtr& file : series.files) {
            for (const ImageHeader& image : file->images) slices.push_back({file, &image});
        }
        for (Frames& frames : sortIntoDisplaySets(slices)) {
            if (!series.warning.empty()) frames.warnings.push_back(series.warning);
            try {
                add(imageSetOf(frames), series.uid);
            } catch (const FileError& error) {
                std::set<Path> paths;
                for (const Slices& stack : frames.stacks) {
                    for (const Slice& slice : stack) paths.insert(slice.file->path());
                }
                for (const Path& path : paths) skipped_.push_back({path, error.cause(), error.remedy()});
            }
        }
    }

    void addSegmentation(const File& file, const std::vector<FilePtr>& images) try {
        for (DisplaySet& displaySet : segmentationsOf(file, images)) add(std::move(displaySet), file.displaySet.uid);
    } catch (const FileError& error) {
        skipped_.push_back({file.path(), error.cause(), error.remedy()});
    }

    void addObject(const File& file) {
        sets.push_back(file.displaySet);
        sets.back().uid = file.instance.uid;
        sets.back().source = file.path();
        sets.back().files = {file.path()};
    }

    std::vector<DisplaySet> sets;

private:
    void add(DisplaySet displaySet, const std::string& seriesUid) {
        const int part = ++partCounts_[seriesUid];
        displaySet.uid = part > 1 ? fmt::format("{}#{}", seriesUid, part) : seriesUid;
        sets.push_back(std::move(displaySet));
    }

    std::vector<SkippedFile>& skipped_;
    std::map<std::string, int> partCounts_;
};

}  // namespace

std::vector<DisplaySet> assemble(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped) {
    Assembly assembly(skipped);
    std::vector<FilePtr> images;
    std::vector<FilePtr> segmentations;
    for (const FilePtr& file : withoutCopies(files, skipped)) {
        if (file->images.empty()) {
            assembly.addObject(*file);
        } else {
            (file->displaySet.kind == DisplaySetKind::Segmentation ? segmentations : images).push_back(file);
        }
    }
    for (const SeriesFiles& series : groupIntoSeries(images)) assembly.addImages(series);
    std::ranges::stable_sort(segmentations, {}, [](const FilePtr& file) { return file->instance.uid; });
    for (const FilePtr& file : segmentations) assembly.addSegmentation(*file, images);
    return std::move(assembly.sets);
}

}  // namespace trivox::dicom
