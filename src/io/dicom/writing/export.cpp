#include "io/dicom/writing/export.h"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "core/crypto.h"
#include "core/files.h"
#include "core/path_lock.h"
#include "io/dicom/data_set.h"
#include "io/scenes/fields.h"

namespace trivox::dicom {
namespace {

/// Without the key, whoever has the PACS's UIDs could work out their replacements.
std::string pseudonymKey() {
    constexpr std::string_view kFormat = "trivox-pseudonym-key";
    const Path path = madeFolder(configurationFolder()) / "pseudonym-key.json";
    std::optional<PathLock> lock;
    while (!lock.emplace(path.parent_path()).isHeld()) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    std::string key;
    const auto describe = [&](Fields& fields) {
        fields.text("key", key);
        fields.require(key.size() >= 32, "needs a \"key\" of 32 characters or more");
    };
    readFieldsFile(path, kFormat, 1, 4096, describe);
    if (!key.empty()) return key;
    key = randomToken();
    writeFieldsFile(path, kFormat, 1, describe);
    return key;
}

}  // namespace

std::string uidFrom(std::string_view text) {
    Digest bytes = sha256Of(text);
    // Version 8 and the variant of RFC 9562.
    bytes[6] = 0x80 | (bytes[6] & 0x0F);
    bytes[8] = 0x80 | (bytes[8] & 0x3F);
    __uint128_t number = 0;
    for (std::size_t index = 0; index < 16; ++index) number = number << 8 | bytes[index];
    return fmt::format("2.25.{}", number);
}

std::string newUid() {
    return uidFrom(randomToken());
}

Export::Export(Path destination, bool deidentifies)
    : destination_(std::move(destination)), key_(deidentifies ? pseudonymKey() : "") {
    setUpLibrary(destination_);
    std::error_code ignored;
    const bool isFolder = std::filesystem::is_directory(destination_, ignored);
    if (!destination_.has_filename()) destination_ = destination_.parent_path();
    if (!isFolder && !isOneFile() && std::filesystem::exists(destination_, ignored))
        throw FileError(destination_, "exists and is not a folder", "Choose a folder, or a name that ends in .dcm.");
    staging_ =
        (isFolder ? destination_ : destination_.parent_path()) / (".trivox-" + randomToken().substr(0, 8) + ".part");
    if (!std::filesystem::create_directory(staging_, ignored))
        throw FileError(destination_, "cannot be written",
                        "Choose a place in an existing folder that you may write to.");
}

Export::~Export() {
    std::error_code ignored;
    std::filesystem::remove_all(staging_, ignored);
}

bool Export::isOneFile() const {
    std::error_code ignored;
    return extensionOf(destination_) == ".dcm" && !std::filesystem::is_directory(destination_, ignored);
}

std::string Export::uidFor(const std::string& sourceUid) const {
    return deidentifies() ? uidFrom(key_ + " uid " + sourceUid) : sourceUid;
}

std::string Export::pseudonymFor(const std::string& identity) const {
    return "ANON-" + hexDigestOf(key_ + " patient " + identity, 12);
}

void Export::add(DcmFileFormat& object, const std::string& name) {
    if (isOneFile() && !names_.empty())
        throw FileError(destination_, "the export has more than one file", "Choose a folder.");
    try {
        OutputFile file(staging_ / name);
        encode(object, EXS_LittleEndianExplicit, destination_, [&](std::string_view bytes) { file.write(bytes); });
        file.commit();
    } catch (const FileError& error) {
        throw FileError(destination_, error.cause(), error.remedy());
    }
    names_.push_back(name);
}

void Export::warn(const std::string& text) {
    if (std::ranges::count(warnings_, text) == 0) warnings_.push_back(text);
}

std::vector<Path> Export::commit() {
    if (isOneFile()) {
        moveFile(staging_ / names_.at(0), destination_);
        return {destination_};
    }
    std::error_code ignored;
    const bool isNew = !std::filesystem::exists(destination_, ignored);
    if (isNew) moveFile(staging_, destination_);
    std::vector<Path> files;
    for (const std::string& name : names_) {
        files.push_back(destination_ / name);
        if (!isNew) moveFile(staging_ / name, files.back());
    }
    return files;
}

}  // namespace trivox::dicom
