#include "io/scan.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <variant>

#include "core/text.h"
#include "io/byte_stream.h"
#include "io/dicom/assemble.h"
#include "io/nifti.h"
#include "io/phantom.h"

namespace trivox {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxFiles = 1'000'000;
constexpr int kMaxFolderDepth = 64;
constexpr std::size_t kHeadBytes = 1024;
constexpr const char* kChooseImages = "Choose a DICOM folder or file, or a NIfTI file.";

/// Collects the files below some paths, once each however many links lead to them.
class FileFinder {
public:
    FileFinder(Scan& scan, Job& job) : scan_(scan), job_(job) {}

    void add(const Path& path, int depth = 0) {
        job_.throwIfCancelled();
        std::error_code error;
        if (!fs::is_directory(path, error)) {
            addFile(path);
        } else if (depth > kMaxFolderDepth) {
            scan_.skipped.push_back(
                {path, fmt::format("folders nest deeper than {}", kMaxFolderDepth), "Open this folder itself."});
        } else if (folders_.insert(fs::canonical(path, error)).second) {
            for (fs::directory_iterator entry(path, error), end; !error && entry != end; entry.increment(error)) {
                add(entry->path(), depth + 1);
            }
            if (error) scan_.skipped.push_back({path, lowerCase(error.message()), "Check the folder's permissions."});
        }
    }

    std::vector<Path> sortedFiles() const {
        std::vector<Path> files(files_.begin(), files_.end());
        std::ranges::sort(files, [](const Path& a, const Path& b) { return naturalLess(a.native(), b.native()); });
        return files;
    }

private:
    void addFile(const Path& path) {
        if (files_.size() == kMaxFiles) {
            throw FileError(path.parent_path(), fmt::format("more than {} files", kMaxFiles),
                            "Open a folder further down.");
        }
        files_.insert(niftiHeaderFor(path).value_or(path));
    }

    Scan& scan_;
    Job& job_;
    std::set<Path> folders_;
    std::set<Path> files_;
};

using Content = std::variant<SkippedFile, Series, dicom::FilePtr>;

Content examine(const Path& path) {
    try {
        const std::string head = openPlainOrGzip(path)->readText(kHeadBytes);
        if (head.empty()) return SkippedFile{path, "the file is empty", kCopyAgain};
        if (dicom::hasPreamble(head)) return dicom::readHeader(path);
        if (looksLikeNifti(head)) return readNifti(path);
        if (dicom::looksLikeBareDataSet(head)) return dicom::readHeader(path);
        return SkippedFile{path, "not in a format that Trivox reads", kChooseImages, false};
    } catch (const dicom::NotAnImage& error) {
        return SkippedFile{path, error.cause(), error.remedy(), false};
    } catch (const FileError& error) {
        return SkippedFile{error.path(), error.cause(), error.remedy()};
    }
}

/// Fills in what formats without names and identifiers leave open, and says what the user must know about geometry.
SeriesPtr completed(Series series) {
    const std::string fileName = printable(series.source.filename().string());
    if (series.uid.empty()) series.uid = printable(series.source.string());
    if (series.description.empty()) series.description = fileName;
    if (!series.hasOrientation) {
        series.warnings.emplace_back("The file gives no patient orientation, so left and right are unknown.");
    }
    if (!series.hasSpacing) series.warnings.emplace_back("The file gives no voxel size, so distances are in pixels.");
    return std::make_shared<const Series>(std::move(series));
}

[[noreturn]] void throwNothingFound(const std::vector<Path>& paths, const std::vector<SkippedFile>& skipped) {
    auto cause = std::ranges::find_if(skipped, &SkippedFile::isFault);
    if (cause == skipped.end() && skipped.size() == 1) cause = skipped.begin();
    if (cause != skipped.end()) throw FileError(cause->path, cause->reason, cause->remedy);
    throw FileError(paths.empty() ? Path() : paths.front(),
                    skipped.empty() ? "the folder is empty" : "no image among its " + counted(skipped.size(), "file"),
                    kChooseImages);
}

}  // namespace

Scan scanPaths(const std::vector<Path>& paths, Job& job) {
    Scan scan;
    job.beginStage("Finding files", 0);
    FileFinder finder(scan, job);
    for (const Path& path : paths) {
        if (isPhantomPath(path)) {
            scan.series.push_back(completed(readPhantom(path)));
        } else {
            finder.add(path);
        }
    }
    const std::vector<Path> files = finder.sortedFiles();

    job.beginStage("Reading headers", files.size());
    std::vector<Content> contents(files.size());
    parallelFor(static_cast<int>(files.size()), [&](int index) {
        contents[index] = examine(files[index]);
        job.advance();
    });

    std::vector<dicom::FilePtr> dicomFiles;
    for (Content& content : contents) {
        if (auto* skipped = std::get_if<SkippedFile>(&content)) scan.skipped.push_back(std::move(*skipped));
        if (auto* series = std::get_if<Series>(&content)) scan.series.push_back(completed(std::move(*series)));
        if (auto* file = std::get_if<dicom::FilePtr>(&content)) dicomFiles.push_back(std::move(*file));
    }
    for (Series& series : dicom::assemble(dicomFiles, scan.skipped))
        scan.series.push_back(completed(std::move(series)));
    if (scan.series.empty()) throwNothingFound(paths, scan.skipped);
    return scan;
}

SeriesPtr largestSeries(const Scan& scan) {
    return *std::ranges::max_element(scan.series, {},
                                     [](const SeriesPtr& series) { return voxelCount(series->geometry.size()); });
}

}  // namespace trivox
