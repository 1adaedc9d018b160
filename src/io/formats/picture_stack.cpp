#include "io/formats/picture_stack.h"

#include <fmt/core.h>

#include <map>

#include "core/text.h"
#include "io/header_fields.h"
#include "io/volume_builder.h"

namespace trivox {
namespace {

struct Page {
    std::shared_ptr<const PictureFile> file;
    std::size_t index = 0;

    const PictureShape& shape() const { return file->pages[index].shape; }
};

using StackedPages = std::vector<Page>;

/// The name with each run of digits as one '#', and the last of those numbers.
std::pair<std::string, double> patternOf(const Path& path) {
    std::string pattern;
    double number = 0;
    for (const char c : lowerCase(path.stem().string())) {
        const bool isDigit = c >= '0' && c <= '9';
        if (isDigit) number = (pattern.ends_with('#') ? 10 * number : 0) + (c - '0');
        if (!isDigit || !pattern.ends_with('#')) pattern += isDigit ? '#' : c;
    }
    return {pattern, number};
}

void warnAboutNumbering(const StackedPages& pages, DisplaySet& displaySet) {
    std::vector<double> steps;
    for (std::size_t k = 1; k < pages.size() && pages[0].file != pages[1].file; ++k) {
        steps.push_back(patternOf(pages[k].file->path).second - patternOf(pages[k - 1].file->path).second);
    }
    const auto uneven = std::ranges::find_if(
        steps, [least = steps.empty() ? 0 : std::ranges::min(steps)](double step) { return step != least; });
    if (uneven == steps.end()) return;
    displaySet.warnings.push_back(
        fmt::format("The files' numbers jump after {}, so slices may be missing; the others are stacked without a gap.",
                    printable(pages[uneven - steps.begin()].file->path.filename().string())));
}

LoadedFrame loadPages(const StackedPages& pages, const Geometry& geometry, Job& job) {
    const auto fill = [&](auto builder) {
        job.beginStage("Reading pictures", pages.size());
        parallelFor(static_cast<int>(pages.size()), [&](int k) {
            builder.putSlice(k, decodePicture(*pages[k].file, pages[k].index).data());
            job.advance();
        });
        return builder.finish();
    };
    const Path& path = pages[0].file->path;
    return pages[0].shape().isColour ? fill(ColourBuilder(path, geometry))
                                     : fill(VolumeBuilder(path, geometry, pages[0].shape().type, {}));
}

DisplaySet displaySetOf(const StackedPages& pages) {
    const PictureFile& first = *pages[0].file;
    const PictureShape& shape = pages[0].shape();
    const bool isHyperstack =
        pages.back().file == pages[0].file && pages.size() % (first.channelCount * first.timeCount) == 0;
    const int channels = isHyperstack ? first.channelCount : 1;
    DisplaySet displaySet;
    displaySet.source = first.path;
    displaySet.frameCount = checkedFrameCount(first.path, isHyperstack ? channels * first.timeCount : 1);
    const Index3 size = checkedSize(first.path, shape.width, shape.height, std::ssize(pages) / displaySet.frameCount);
    displaySet.hasOrientation = false;
    displaySet.hasSpacing = first.pixelMm && (first.sliceMm || size.z == 1);
    const Vec2 pixelMm = first.pixelMm.value_or(Vec2(1));
    setGrid(displaySet,
            plainGrid(size, displaySet.hasSpacing ? Vec3(pixelMm, first.sliceMm.value_or(pixelMm.x)) : Vec3(1)));
    displaySet.isColour = shape.isColour;
    displaySet.isShownInverted = shape.isWhiteAtZero;
    displaySet.isLossy = first.isLossy;
    displaySet.exifOrientation = first.exifOrientation;
    if (displaySet.isLossy) displaySet.warnings.emplace_back("The images went through lossy compression.");
    warnAboutNumbering(pages, displaySet);
    for (const Page& page : pages) {
        if (displaySet.files.empty() || displaySet.files.back() != page.file->path)
            displaySet.files.push_back(page.file->path);
    }
    displaySet.load = [pages, channels, geometry = displaySet.geometry](int frame, Job& job) {
        const int slices = geometry.size().z;
        StackedPages ofFrame(slices);
        for (int k = 0; k < slices; ++k)
            ofFrame[k] = pages[(frame / channels * slices + k) * channels + frame % channels];
        return loadPages(ofFrame, geometry, job);
    };
    return displaySet;
}

}  // namespace

std::vector<DisplaySet> stackPictures(const std::vector<PictureFile>& files, std::vector<SkippedFile>& skipped) {
    std::map<std::tuple<Path, std::string, PictureFile::Codec, PictureShape>, StackedPages> stacks;
    for (const PictureFile& file : files) {
        const auto shared = std::make_shared<const PictureFile>(file);
        const std::string group = file.pages.size() > 1 ? file.path.string() : patternOf(file.path).first;
        for (std::size_t index = 0; index < file.pages.size(); ++index) {
            stacks[{file.path.parent_path(), group, file.codec, file.pages[index].shape}].push_back({shared, index});
        }
    }
    std::vector<DisplaySet> result;
    for (const auto& [key, pages] : stacks) {
        try {
            result.push_back(displaySetOf(pages));
            if (pages[0].index > 0)
                result.back().uid = printable(fmt::format("{}#{}", pages[0].file->path.string(), pages[0].index + 1));
        } catch (const FileError& error) {
            for (const Page& page : pages) {
                if (&page == pages.data() || page.file != pages[0].file)
                    skipped.push_back({page.file->path, error.cause(), error.remedy()});
            }
        }
    }
    return result;
}

}  // namespace trivox
