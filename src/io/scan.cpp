#include "io/scan.h"

#include <fmt/format.h>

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

using Found = std::variant<SkippedFile, DisplaySet, dicom::FilePtr, PictureFile, Archive>;

Found recognise(const Path& path) {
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

Found examine(const Path& path) {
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
void collect(std::span<const Path> files, std::span<const Found> contents, Catalogue& catalogue) {
    // A header's data files are part of its series, whatever they look like by themselves.
    std::set<Path> claimed;
    for (const Found& content : contents) {
        const auto* displaySet = std::get_if<DisplaySet>(&content);
        if (displaySet == nullptr) continue;
        catalogue.displaySets.push_back(completed(*displaySet));
        for (const Path& file : displaySet->files) claimed.insert(file.lexically_normal());
    }
    std::set<Path> markedFolders;
    for (const Path& file : files) {
        if (file.filename() == kIncompleteMarker) markedFolders.insert(file.parent_path());
    }
    std::vector<dicom::FilePtr> dicomFiles;
    std::vector<PictureFile> pictures;
    for (std::size_t index = 0; index < contents.size(); ++index) {
        if (claimed.contains(files[index])) continue;
        if (const auto* skipped = std::get_if<SkippedFile>(&contents[index])) catalogue.skipped.push_back(*skipped);
        if (const auto* file = std::get_if<dicom::FilePtr>(&contents[index])) dicomFiles.push_back(*file);
        if (const auto* picture = std::get_if<PictureFile>(&contents[index])) pictures.push_back(*picture);
    }
    for (DisplaySet& displaySet : dicom::assemble(dicomFiles, catalogue.skipped)) {
        if (!displaySet.load) {
            catalogue.objects.push_back(std::make_shared<const DisplaySet>(std::move(displaySet)));
            continue;
        }
        const Path folder = displaySet.source.parent_path();
        // The retrieval may have ended since the files were listed.
        displaySet.isIncomplete = isMarkedIncomplete(folder) || markedFolders.contains(folder);
        if (displaySet.isIncomplete) {
            displaySet.description.insert(0, "INCOMPLETE: ");
            displaySet.warnings.emplace(displaySet.warnings.begin(),
                                        "The series is incomplete: its retrieval broke off. Retrieve it again.");
        }
        catalogue.displaySets.push_back(completed(std::move(displaySet)));
    }
    for (DisplaySet& displaySet : stackPictures(pictures, catalogue.skipped))
        catalogue.displaySets.push_back(completed(std::move(displaySet)));
}

/// The series as the user knows it: inside the archive, which it keeps unpacked.
DisplaySetPtr insideArchive(DisplaySet displaySet, const std::shared_ptr<const UnpackedArchive>& archive) {
    if (!displaySet.load && !displaySet.object.unpackedFile) {
        const auto holder =
            std::make_shared<const std::pair<Path, std::shared_ptr<const UnpackedArchive>>>(displaySet.source, archive);
        displaySet.object.unpackedFile = {holder, &holder->first};
    }
    displaySet.uid = printable(archive->asInArchive(displaySet.uid));
    displaySet.source = archive->asInArchive(displaySet.source);
    displaySet.archive = archive->archive();
    for (Path& file : displaySet.files) file = archive->asInArchive(file);
    for (Path& file : displaySet.placingFiles) file = archive->asInArchive(file);
    for (Instance& instance : displaySet.instances) instance.file = archive->asInArchive(instance.file);
    for (DisplaySetPtr& slab : displaySet.slabs) slab = insideArchive(*slab, archive);
    if (!displaySet.load) return std::make_shared<const DisplaySet>(std::move(displaySet));
    displaySet.load = [archive, load = displaySet.load](int frame, Job& job) {
        try {
            LoadedFrame loaded = load(frame, job);
            for (std::string& warning : loaded.warnings) warning = printable(archive->asInArchive(warning));
            return loaded;
        } catch (const FileError& error) {
            throw FileError(archive->asInArchive(error.path()), error.cause(), error.remedy());
        }
    };
    return std::make_shared<const DisplaySet>(std::move(displaySet));
}

class Scanner {
public:
    Scanner(Job& job, std::function<void(Catalogue)> onPartial, int archiveDepth)
        : job_(job), onPartial_(std::move(onPartial)), archiveDepth_(archiveDepth) {}

    Catalogue scan(const std::vector<Path>& paths) const {
        Catalogue catalogue;
        job_.beginStage("Finding files", 0);
        FileFinder finder(catalogue.skipped, job_);
        for (const Path& path : paths) {
            if (isPhantomPath(path)) {
                std::ranges::transform(readPhantom(path), std::back_inserter(catalogue.displaySets), completed);
            } else {
                finder.add(path);
            }
        }
        const std::vector<Path> files = finder.files();
        const std::vector<Found> contents = examineAll(files);
        collect(files, contents, catalogue);
        for (const Found& content : contents) {
            if (const auto* archive = std::get_if<Archive>(&content)) addArchive(archive->path, catalogue);
        }
        return catalogue;
    }

private:
    std::vector<Found> examineAll(const std::vector<Path>& files) const {
        using Clock = std::chrono::steady_clock;
        constexpr std::size_t kBatch = 128;
        job_.beginStage("Reading headers", files.size());
        std::vector<Found> contents(files.size());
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
            Catalogue partial;
            collect(files, std::span(contents).first(done), partial);
            onPartial_(std::move(partial));
            // Reports grow dearer with the scan, so they are kept to a tenth of its time.
            reportAt =
                Clock::now() + std::max<Clock::duration>(std::chrono::milliseconds(400), 10 * (Clock::now() - started));
        }
        return contents;
    }

    void addArchive(const Path& path, Catalogue& into) const {
        try {
            if (archiveDepth_ == kMaxArchiveDepth) {
                throw FileError(path, fmt::format("archives nest deeper than {}", kMaxArchiveDepth),
                                "Unpack the outer ones yourself.");
            }
            const std::size_t skippedBefore = into.skipped.size();
            const auto archive = std::make_shared<const UnpackedArchive>(path, into.skipped, job_);
            const Catalogue inner = Scanner(job_, {}, archiveDepth_ + 1).scan({archive->folder()});
            for (const DisplaySetPtr& displaySet : inner.displaySets)
                into.displaySets.push_back(insideArchive(*displaySet, archive));
            for (const DisplaySetPtr& object : inner.objects) into.objects.push_back(insideArchive(*object, archive));
            for (const SkippedFile& skipped : inner.skipped) {
                into.skipped.push_back({archive->asInArchive(skipped.path),
                                        printable(archive->asInArchive(skipped.reason)), skipped.remedy,
                                        skipped.isFault});
            }
            if (inner.displaySets.empty() && inner.objects.empty() && into.skipped.size() == skippedBefore)
                into.skipped.push_back({path, "the archive is empty", kCopyAgain, false});
        } catch (const FileError& error) {
            into.skipped.push_back({path, error.cause(), error.remedy()});
        }
    }

    Job& job_;
    std::function<void(Catalogue)> onPartial_;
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

DisplaySetPtr completed(DisplaySet displaySet) {
    if (displaySet.uid.empty()) displaySet.uid = printable(displaySet.source.string());
    if (displaySet.files.empty() && !displaySet.isSynthetic) displaySet.files = {displaySet.source};
    if (displaySet.description.empty()) {
        displaySet.description = printable(displaySet.source.filename().string());
        displaySet.isNamedAfterFile = true;
    }
    if (!displaySet.hasOrientation && displaySet.edgeLetters[0].empty()) {
        displaySet.warnings.emplace_back("The file gives no patient orientation, so left and right are unknown.");
    }
    if (!displaySet.hasSpacing) {
        displaySet.warnings.emplace_back(displaySet.calibration.caption().empty()
                                             ? "The file gives no voxel size, so distances are in pixels."
                                             : "Its regions have different scales. A measurement within one takes that "
                                               "region's; any other is in pixels.");
    }
    if (const std::string scale = displaySet.calibration.warning(); !scale.empty())
        displaySet.warnings.push_back(scale);
    if (displaySet.isInterpolated)
        displaySet.warnings.emplace_back("It was interpolated across missing or uneven slices.");
    if (!displaySet.unapplied.empty())
        displaySet.warnings.push_back(fmt::format("Not applied: {}.", fmt::join(displaySet.unapplied, ", ")));
    if (!displaySet.segments.empty()) displaySet.kind = DisplaySetKind::Segmentation;
    return std::make_shared<const DisplaySet>(std::move(displaySet));
}

Catalogue listPaths(const std::vector<Path>& paths, Job& job, const std::function<void(Catalogue)>& onPartial) {
    Catalogue catalogue = Scanner(job, onPartial, 0).scan(paths);
    if (catalogue.displaySets.empty() && catalogue.objects.empty()) throwNothingFound(paths, catalogue.skipped);
    std::ranges::copy_if(paths, std::back_inserter(catalogue.folders), [](const Path& path) {
        std::error_code ignored;
        return std::filesystem::is_directory(path, ignored);
    });
    return catalogue;
}

Catalogue scanPaths(const std::vector<Path>& paths, Job& job, const std::function<void(Catalogue)>& onPartial) {
    Catalogue catalogue = listPaths(paths, job, onPartial);
    requireImages(paths, catalogue);
    return catalogue;
}

void requireImages(const std::vector<Path>& paths, const Catalogue& catalogue) {
    if (!catalogue.displaySets.empty()) return;
    if (std::ranges::any_of(catalogue.skipped, &SkippedFile::isFault)) throwNothingFound(paths, catalogue.skipped);
    throw FileError(paths[0],
                    fmt::format("it holds no image, only {} without pixels ({})",
                                counted(catalogue.objects.size(), "DICOM object"), catalogue.objects[0]->kindName()),
                    "Open it together with its images.");
}

}  // namespace trivox
