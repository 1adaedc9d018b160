#include "workflows/label_sets.h"

#include <algorithm>

namespace trivox {
namespace {

std::vector<Path> pathsOf(const DisplaySet& displaySet) {
    return displaySet.archive.empty() ? displaySet.files : std::vector{displaySet.archive};
}

}  // namespace

DisplaySetPtr labelSetFor(const Catalogue& catalogue, const DisplaySet& base, const std::vector<SliceSource>& slices,
                          Job& job) {
    std::vector<DisplaySetPtr> named;
    std::ranges::copy_if(catalogue.displaySets, std::back_inserter(named),
                         [](const DisplaySetPtr& set) { return !set->segments.empty(); });
    if (named.empty()) return largestDisplaySet(catalogue);
    const Path source = named[0]->source;
    const auto fits = [&](const DisplaySetPtr& set) {
        return !set->segments.empty() && !set->belongsElsewhere(slices);
    };
    auto found = std::ranges::find_if(named, fits);
    if (found != named.end() && (*found)->segmentedImage && (*found)->placingFiles.empty()) {
        std::vector<Path> paths = pathsOf(**found);
        std::ranges::copy(pathsOf(base), std::back_inserter(paths));
        named = scanPaths(paths, job).displaySets;
        found = std::ranges::find_if(named, fits);
    }
    if (found == named.end())
        throw FileError(source, "the segmentation was drawn on another image", "Open the image that it belongs to.");
    return *found;
}

}  // namespace trivox
