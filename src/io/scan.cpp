#include "io/scan.h"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <variant>

#include "core/files.h"
#include "core/text.h"
#include "io/archive.h"
#include "io/byte_stream.h"
#include "io/dicom/assemble.h"
#include "io/file_finder.h"
#include "io/formats/formats.h"
#include "io/formats/picture_stack.h"
#include "io/phantom.h"

namespace trivox {
namespace {

constexpr std::size_t kHeadBytes = 2048;
constexpr int kMaxArchiveDepth = 3;
constexpr const char* kUnknownFormat = "not in a format that Trivox reads";
constexpr const char* kChooseImages =
    "Choose a folder or a file of images; for headerless voxels, open it as raw data.";

struct Archive {
    Path path;
};

using Content = std::variant<SkippedFile, Series, dicom::FilePtr, PictureFile, Archive>;

Content recognise(const Path& path) {
    const std::string head = InputFile(path).textAt(0, kHeadBytes);
    if (head.empty()) return SkippedFile{path, "the file is empty", kCopyAgain};
    // A DICOM preamble may hold another format's header, so it goes first; formats without a signature go last.
    if (dicom::hasPreamble(head)) return dicom::readHeader(path);
    if (looksLikeZip(head)) return Archive{path};
    if (looksLikePicture(head)) return readPictureHeader(path);
    if (const VolumeFormat* format = formatOf(path, head)) return format->read(path);
    if (dicom::looksLikeBareDataSet(head)) return dicom::readHeader(path);
    return SkippedFile{path, kUnknownFormat, kChooseImages, false};
}

Content examine(const Path& path) {
    try {
        return recognise(path);
    } catch (const NotAnImage& error) {
        return SkippedFile{path, error.cause(), error.remedy(), false};
    } catch (const FileError& error) {
        return SkippedFile{
            path, error.path() == path ? error.cause() : printable(error.path().string()) + ": " + error.cause(),
            error.remedy()};
    }
}

/// Makes series of the files examined so far.
void collect(std::span<const Path> files, std::span<const Content> contents, Scan& scan) {
    // A header's data files are part of its series, whatever they look like by themselves.
    std::set<Path> claimed;
    for (const Content& content : contents) {
        const auto* series = std::get_if<Series>(&content);
        if (series == nullptr) continue;
        scan.series.push_back(completed(*series));
        for (const Path& file : series->files) claimed.insert(file.lexically_normal());
    }
    std::set<Path> markedFolders;
    for (const Path& file : files) {
        if (file.filename() == kIncompleteMarker) markedFolders.insert(file.parent_path());
    }
    std::vector<dicom::FilePtr> dicomFiles;
    std::vector<PictureFile> pictures;
    for (std::size_t index = 0; index < contents.size(); ++index) {
        if (claimed.contains(files[index])) continue;
        if (const auto* skipped = std::get_if<SkippedFile>(&contents[index])) scan.skipped.push_back(*skipped);
        if (const auto* file = std::get_if<dicom::FilePtr>(&contents[index])) dicomFiles.push_back(*file);
        if (const auto* picture = std::get_if<PictureFile>(&contents[index])) pictures.push_back(*picture);
    }
    for (Series& series : dicom::assemble(dicomFiles, scan.skipped)) {
        const Path folder = series.source.parent_path();
        // The retrieval may have ended since the files were listed.
        series.isIncomplete = isMarkedIncomplete(folder) || markedFolders.contains(folder);
        if (series.isIncomplete) {
            series.description.insert(0, "INCOMPLETE: ");
            series.warnings.emplace(series.warnings.begin(),
                                    "The series is incomplete: its retrieval broke off. Retrieve it again.");
        }
        scan.series.push_back(completed(std::move(series)));
    }
    for (Series& series : stackPictures(pictures, scan.skipped)) scan.series.push_back(completed(std::move(series)));
}

/// The series as the user knows it: inside the archive, which it keeps unpacked.
SeriesPtr insideArchive(Series series, const std::shared_ptr<const UnpackedArchive>& archive) {
    series.uid = printable(archive->asInArchive(series.uid));
    series.source = archive->asInArchive(series.source);
    series.archive = archive->archive();
    for (Path& file : series.files) file = archive->asInArchive(file);
    series.load = [archive, load = series.load](int frame, Job& job) {
        try {
            LoadedFrame loaded = load(frame, job);
            for (std::string& warning : loaded.warnings) warning = printable(archive->asInArchive(warning));
            return loaded;
        } catch (const FileError& error) {
            throw FileError(archive->asInArchive(error.path()), error.cause(), error.remedy());
        }
    };
    return std::make_shared<const Series>(std::move(series));
}

class Scanner {
public:
    Scanner(Job& job, std::function<void(Scan)> onPartial, int archiveDepth)
        : job_(job), onPartial_(std::move(onPartial)), archiveDepth_(archiveDepth) {}

    Scan scan(const std::vector<Path>& paths) const {
        Scan scan;
        job_.beginStage("Finding files", 0);
        FileFinder finder(scan.skipped, job_);
        for (const Path& path : paths) {
            if (isPhantomPath(path)) {
                scan.series.push_back(completed(readPhantom(path)));
            } else {
                finder.add(path);
            }
        }
        const std::vector<Path> files = finder.files();
        const std::vector<Content> contents = examineAll(files);
        collect(files, contents, scan);
        for (const Content& content : contents) {
            if (const auto* archive = std::get_if<Archive>(&content)) addArchive(archive->path, scan);
        }
        return scan;
    }

private:
    std::vector<Content> examineAll(const std::vector<Path>& files) const {
        using Clock = std::chrono::steady_clock;
        constexpr std::size_t kBatch = 128;
        job_.beginStage("Reading headers", files.size());
        std::vector<Content> contents(files.size());
        auto reportAt = Clock::now() + std::chrono::milliseconds(250);
        for (std::size_t done = 0; done < files.size();) {
            const std::size_t count = std::min(kBatch, files.size() - done);
            parallelFor(static_cast<int>(count), [&](int index) {
                contents[done + index] = examine(files[done + index]);
                job_.advance();
            });
            done += count;
            const auto started = Clock::now();
            if (!onPartial_ || started < reportAt || done == files.size()) continue;
            Scan partial;
            collect(files, std::span(contents).first(done), partial);
            onPartial_(std::move(partial));
            // Reports grow dearer with the scan, so they are kept to a tenth of its time.
            reportAt =
                Clock::now() + std::max<Clock::duration>(std::chrono::milliseconds(400), 10 * (Clock::now() - started));
        }
        return contents;
    }

    void addArchive(const Path& path, Scan& into) const {
        try {
            if (archiveDepth_ == kMaxArchiveDepth) {
                throw FileError(path, fmt::format("archives nest deeper than {}", kMaxArchiveDepth),
                                "Unpack the outer ones yourself.");
            }
            const std::size_t skippedBefore = into.skipped.size();
            const auto archive = std::make_shared<const UnpackedArchive>(path, into.skipped, job_);
            const Scan inner = Scanner(job_, {}, archiveDepth_ + 1).scan({archive->folder()});
            for (const SeriesPtr& series : inner.series) into.series.push_back(insideArchive(*series, archive));
            for (const SkippedFile& skipped : inner.skipped) {
                into.skipped.push_back({archive->asInArchive(skipped.path),
                                        printable(archive->asInArchive(skipped.reason)), skipped.remedy,
                                        skipped.isFault});
            }
            if (inner.series.empty() && into.skipped.size() == skippedBefore)
                into.skipped.push_back({path, "the archive is empty", kCopyAgain, false});
        } catch (const FileError& error) {
            into.skipped.push_back({path, error.cause(), error.remedy()});
        }
    }

    Job& job_;
    std::function<void(Scan)> onPartial_;
    int archiveDepth_;
};

[[noreturn]] void throwNothingFound(const std::vector<Path>& paths, const std::vector<SkippedFile>& skipped) {
    const Path first = paths.empty() ? Path() : paths.front();
    auto cause = std::ranges::find_if(skipped, &SkippedFile::isFault);
    if (cause == skipped.end() && skipped.size() == 1) cause = skipped.begin();
    if (cause == skipped.end()) {
        throw FileError(
            first, skipped.empty() ? "the folder is empty" : "no image among its " + counted(skipped.size(), "file"),
            kChooseImages);
    }
    if (cause->reason == kUnknownFormat && cause->path == first.lexically_normal())
        throw UnknownFormat(cause->path, cause->reason, cause->remedy);
    throw FileError(cause->path, cause->reason, cause->remedy);
}

}  // namespace

bool isMarkedIncomplete(const Path& folder) {
    std::error_code ignored;
    return std::filesystem::exists(folder / kIncompleteMarker, ignored);
}

SeriesPtr completed(Series series) {
    if (series.uid.empty()) series.uid = printable(series.source.string());
    if (series.files.empty() && !series.isSynthetic) series.files = {series.source};
    if (series.description.empty()) {
        series.description = printable(series.source.filename().string());
        series.isNamedAfterFile = true;
    }
    if (!series.hasOrientation && series.edgeLetters[0].empty()) {
        series.warnings.emplace_back("The file gives no patient orientation, so left and right are unknown.");
    }
    if (!series.hasSpacing) series.warnings.emplace_back("The file gives no voxel size, so distances are in pixels.");
    return std::make_shared<const Series>(std::move(series));
}

Scan scanPaths(const std::vector<Path>& paths, Job& job, const std::function<void(Scan)>& onPartial) {
    Scan scan = Scanner(job, onPartial, 0).scan(paths);
    if (scan.series.empty()) throwNothingFound(paths, scan.skipped);
    return scan;
}

SeriesPtr largestSeries(const Scan& scan) {
    return *std::ranges::max_element(scan.series, {}, [](const SeriesPtr& series) {
        return std::pair(series->segments.empty(), voxelCount(series->geometry.size()));
    });
}

}  // namespace trivox
