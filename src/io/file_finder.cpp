#include "io/file_finder.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/text.h"
#include "core/unfinished.h"
#include "io/dicom/directory.h"
#include "io/formats/formats.h"

namespace trivox {
namespace {

namespace fs = std::filesystem;

/// Discs are mounted with their names in either case, and sometimes with ISO 9660's ";1".
class CaseBlindFolders {
public:
    Path resolve(Path folder, const std::vector<std::string>& names) {
        for (const std::string& name : names) {
            const auto [listing, isNew] = listings_.try_emplace(folder);
            std::error_code ignored;
            if (isNew) {
                for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored))
                    listing->second[keyOf(entry.path().filename())] = entry.path();
            }
            const auto found = listing->second.find(keyOf(name));
            folder = found != listing->second.end() ? found->second : folder / name;
        }
        return folder;
    }

private:
    static std::string keyOf(const std::string& name) {
        std::string key = lowerCase(name.substr(0, name.find(';')));
        if (key.ends_with('.')) key.pop_back();
        return key;
    }

    std::map<Path, std::map<std::string, Path>> listings_;
};

}  // namespace

void FileFinder::add(const Path& path, int depth) {
    job_.throwIfCancelled();
    std::error_code error;
    if (Unfinished::hasNameOfOne(path) || path.filename().string().starts_with(kArrivingPrefix)) {
        for (const Path& moved : Unfinished::halfMovedFrom(path)) halfMoved_.insert(moved.lexically_normal());
    } else if (!fs::is_directory(path, error)) {
        addFile(path, depth == 0);
    } else if (depth > kMaxFolderDepth) {
        skipped_.push_back(
            {path, fmt::format("folders nest deeper than {}", kMaxFolderDepth), "Open this folder itself."});
    } else if (folders_.insert(fs::canonical(path, error)).second) {
        for (fs::directory_iterator entry(path, error), end; !error && entry != end; entry.increment(error))
            add(entry->path(), depth + 1);
        if (error) skipped_.push_back({path, lowerCase(error.message()), "Check the folder's permissions."});
    }
}

void FileFinder::addFile(const Path& path, bool wasNamed) {
    if (files_.size() >= kMaxFiles)
        throw FileError(path.parent_path(), fmt::format("more than {} files", kMaxFiles),
                        "Open a folder further down.");
    const bool isNew = files_.insert(path.lexically_normal()).second;
    if (const auto header = niftiHeaderFor(path)) files_.insert(header->lexically_normal());
    if (isNew && (wasNamed || lowerCase(path.filename().string()).starts_with("dicomdir")) &&
        dicom::isDirectoryFile(path))
        addListedFiles(path);
}

// A listed file that is missing is reported when it is opened, like any other.
void FileFinder::addListedFiles(const Path& directoryFile) {
    try {
        CaseBlindFolders folders;
        const Path folder = directoryFile.has_parent_path() ? directoryFile.parent_path() : ".";
        for (const std::vector<std::string>& names : dicom::listedFiles(directoryFile))
            addFile(folders.resolve(folder, names), false);
    } catch (const FileError& error) {
        files_.erase(directoryFile.lexically_normal());
        skipped_.push_back({directoryFile, error.cause(), "Open its folder instead."});
    }
}

std::vector<Path> FileFinder::files() const {
    std::vector<Path> sorted;
    std::ranges::set_difference(files_, halfMoved_, std::back_inserter(sorted));
    std::ranges::sort(sorted, [](const Path& a, const Path& b) { return naturalLess(a.native(), b.native()); });
    return sorted;
}

}  // namespace trivox
