#include "io/archive.h"

#include <fmt/core.h>

#include <zip.h>

#include "core/files.h"
#include "core/text.h"
#include "scene/model/screen.h"

namespace trivox {
namespace {

namespace fs = std::filesystem;

constexpr std::uint64_t kMaxUnpackedBytes = std::uint64_t{64} << 30;
/// Masks and empty volumes shrink a thousandfold, so the ratio counts only beyond this.
constexpr std::uint64_t kAlwaysAllowedBytes = std::uint64_t{2} << 30;
constexpr std::uint64_t kMaxRatio = 200;
constexpr const char* kUnpackIt = "Unpack the archive yourself, and open the folder.";

using Zip = std::unique_ptr<zip_t, void (*)(zip_t*)>;

/// Nothing for a name that would lead out of the folder.
std::optional<Path> relativePathOf(std::string name) {
    std::ranges::replace(name, '\\', '/');
    Path path;
    const std::vector<std::string_view> parts = split(name, '/');
    for (const std::string_view part : parts) {
        if (part == ".." || parts.size() > kMaxFolderDepth) return std::nullopt;
        if (!part.empty() && part != ".") path /= part;
    }
    return path.empty() ? std::nullopt : std::optional(path);
}

void checkExpansion(const Path& archive, const std::vector<zip_stat_t>& entries, const Path& folder) {
    std::uint64_t total = 0;
    for (const zip_stat_t& entry : entries) total += std::min<std::uint64_t>(entry.size, kMaxUnpackedBytes + 1);
    const std::uint64_t limit =
        std::clamp(InputFile(archive).size() * kMaxRatio, kAlwaysAllowedBytes, kMaxUnpackedBytes);
    if (total > limit) {
        throw FileError(
            archive,
            fmt::format("it would unpack to {} MB, past the limit of {} MB for its size", total >> 20, limit >> 20),
            kUnpackIt);
    }
    std::error_code ignored;
    if (total > fs::space(folder, ignored).available) {
        throw FileError(archive, fmt::format("it unpacks to {} MB, more than the cache's disk has free", total >> 20),
                        kUnpackIt);
    }
}

/// Links come out as plain files, so nothing can be written through one.
void extract(zip_t* zip, const zip_stat_t& entry, const Path& target, const Job& job) {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> source(zip_fopen_index(zip, entry.index, 0), zip_fclose);
    if (!source) throw FileError(target, "it cannot be unpacked: " + lowerCase(zip_strerror(zip)), kUnpackIt);
    std::error_code ignored;
    if (fs::exists(target, ignored)) throw FileError(target, "the archive holds this name twice", kUnpackIt);
    fs::create_directories(target.parent_path(), ignored);
    OutputFile file(target, Access::OwnerOnly);
    std::string chunk(1 << 18, '\0');
    for (std::uint64_t done = 0;;) {
        const zip_int64_t count = zip_fread(source.get(), chunk.data(), chunk.size());
        if (count == 0) break;
        done += static_cast<std::uint64_t>(count);
        if (count < 0 || done > entry.size) throw FileError(target, "its data in the archive is corrupt", kCopyAgain);
        file.write(std::string_view(chunk).substr(0, count));
        job.throwIfCancelled();
    }
    file.commit();
}

}  // namespace

bool looksLikeZip(std::string_view head) {
    return head.starts_with("PK\x03\x04") || head.starts_with("PK\x05\x06");
}

UnpackedArchive::UnpackedArchive(const Path& archive, std::vector<SkippedFile>& skipped, Job& job)
    : archive_(archive), folder_(archive) {
    unpack(skipped, job);
}

void UnpackedArchive::unpack(std::vector<SkippedFile>& skipped, Job& job) {
    const Zip zip(zip_open(archive_.c_str(), ZIP_RDONLY, nullptr), zip_discard);
    if (!zip) throw FileError(archive_, "the zip archive is cut short or damaged", kCopyAgain);
    const auto count = static_cast<std::size_t>(zip_get_num_entries(zip.get(), 0));
    if (count > kMaxFiles) throw FileError(archive_, fmt::format("it holds more than {} files", kMaxFiles), kUnpackIt);
    std::vector<zip_stat_t> entries(count);
    for (std::size_t index = 0; index < count; ++index) {
        if (zip_stat_index(zip.get(), index, 0, &entries[index]) != 0)
            throw FileError(archive_, "the zip archive is damaged", kCopyAgain);
    }
    checkExpansion(archive_, entries, folder());

    job.beginStage("Unpacking", count);
    for (const zip_stat_t& entry : entries) {
        job.advance();
        const std::string name = entry.name;
        if (name.ends_with('/') || name.ends_with('\\')) continue;
        try {
            const auto relative = relativePathOf(name);
            if (!relative) throw FileError(name, "its name leads outside the archive, or nests too deep", kUnpackIt);
            extract(zip.get(), entry, folder() / *relative, job);
        } catch (const FileError& error) {
            skipped.push_back({archive_.string() + "/" + name, error.cause(), error.remedy()});
        }
    }
}

std::string UnpackedArchive::asInArchive(std::string text) const {
    const std::string& from = folder().native();
    for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + archive_.native().size())) {
        text.replace(at, from.size(), archive_.native());
    }
    return text;
}

}  // namespace trivox
