#include "io/dicom/writing/export.h"

#include <fmt/format.h>

#include <algorithm>

#include <dcmtk/dcmdata/dcdeftag.h>
#include "core/crypto.h"
#include "core/files.h"
#include "io/dicom/data_set.h"
#include "io/dicom/writing/pseudonyms.h"

namespace trivox::dicom {

Export::Export(Path destination, bool deidentifies)
    : destination_(std::move(destination)), key_(deidentifies ? pseudonymKey() : "") {
    setUpLibrary(destination_);
    std::error_code ignored;
    const bool isFolder = std::filesystem::is_directory(destination_, ignored);
    if (!destination_.has_filename()) destination_ = destination_.parent_path();
    if (!isFolder && !isOneFile() && std::filesystem::exists(destination_, ignored))
        throw FileError(destination_, "exists and is not a folder", "Choose a folder, or a name that ends in .dcm.");
    refuseToReplaceInput(destination_);
    staging_.emplace(isFolder ? destination_ : destination_.parent_path(), [&](const Path& hidden) {
        if (!std::filesystem::create_directory(hidden, ignored))
            throw FileError(destination_, "cannot be written",
                            "Choose a place in an existing folder that you may write to.");
    });
}

bool Export::isOneFile() const {
    std::error_code ignored;
    return extensionOf(destination_) == ".dcm" && !std::filesystem::is_directory(destination_, ignored);
}

std::string Export::uidFor(const std::string& sourceUid) const {
    return deidentifies() ? uidFrom(key_ + " uid " + sourceUid) : sourceUid;
}

void Export::add(DcmFileFormat& object, const std::string& name) {
    if (isOneFile() && !names_.empty())
        throw FileError(destination_, "the export has more than one file", "Choose a folder.");
    try {
        OutputFile file(staging_->path() / name);
        // An explicit length of 16 bits is too short for a long contour.
        const bool hasContours = Attributes(object.getDataset()).text(DCM_Modality) == "RTSTRUCT";
        encode(object, hasContours ? EXS_LittleEndianImplicit : EXS_LittleEndianExplicit, destination_,
               [&](std::string_view bytes) { file.write(bytes); });
        file.commit();
    } catch (const FileError& error) {
        throw FileError(destination_, error.cause(), error.remedy());
    }
    names_.push_back(name);
    const Attributes data(object.getDataset());
    lastAdded_ = {data.text(DCM_SeriesInstanceUID), data.text(DCM_SOPClassUID), data.text(DCM_SOPInstanceUID)};
}

void Export::warn(const std::string& text) {
    if (std::ranges::count(warnings_, text) == 0) warnings_.push_back(text);
}

std::vector<Path> Export::commit() {
    if (isOneFile()) {
        moveFile(staging_->path() / names_.at(0), destination_);
        return {destination_};
    }
    std::error_code ignored;
    if (!std::filesystem::exists(destination_, ignored)) {
        moveFile(staging_->path(), destination_);
    } else if (staging_->path().parent_path() == destination_) {
        staging_->moveUp(names_);
    } else {
        throw FileError(destination_, "another program has made it meanwhile", "Export again.");
    }
    std::vector<Path> files;
    files.reserve(names_.size());
    for (const std::string& name : names_) files.push_back(destination_ / name);
    return files;
}

}  // namespace trivox::dicom
