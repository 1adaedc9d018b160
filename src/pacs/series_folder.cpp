#include "pacs/series_folder.h"

#include <fmt/core.h>

#include "core/crypto.h"
#include "core/files.h"
#include "core/text.h"
#include "io/dicom/data_set.h"
#include "io/scan.h"

namespace trivox::pacs {
namespace {

namespace fs = std::filesystem;

}  // namespace

std::string fileNameOf(const std::string& uid) {
    return hexDigestOf(uid, 24);
}

SeriesFolder::SeriesFolder(Path folder, std::string studyUid, std::string seriesUid, Room room,
                           std::function<void(bool isNew)> onTaken)
    : folder_(std::move(folder)),
      studyUid_(std::move(studyUid)),
      seriesUid_(std::move(seriesUid)),
      room_(std::move(room)),
      onTaken_(std::move(onTaken)),
      lock_(madeFolder(folder_)) {
    if (!lock_.isHeld()) throw FileError(folder_, "this series is being retrieved already", "Wait until that is done.");
    removeTemporaryFiles();
}

SeriesFolder::~SeriesFolder() {
    removeTemporaryFiles();
    std::error_code ignored;
    if (filesEndingIn(folder_, ".dcm").empty()) {
        fs::remove(folder_ / kIncompleteMarker, ignored);
        fs::remove(folder_, ignored);
    }
}

void SeriesFolder::removeTemporaryFiles() const {
    std::error_code ignored;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
        const std::string name = entry.path().filename();
        if (name.starts_with(kArrivingPrefix) || Unfinished::hasNameOfOne(name)) fs::remove(entry.path(), ignored);
    }
}

void SeriesFolder::expect(const std::vector<std::string>& instanceUids) {
    expected_ = {instanceUids.begin(), instanceUids.end()};
    writeWholeFile(folder_ / kIncompleteMarker, "Images of this series are missing. Retrieve it again.\n");
}

void SeriesFolder::markComplete() {
    std::error_code ignored;
    if (!fs::exists(folder_ / kIncompleteMarker, ignored)) return;
    // After a power cut, the marker must not be gone before the images are there.
    lock_.flushToDisk();
    fs::remove(folder_ / kIncompleteMarker, ignored);
}

bool SeriesFolder::wants(const std::string& instanceUid) {
    return !instanceUid.empty() && (expected_.empty() || expected_.contains(instanceUid));
}

Path SeriesFolder::newTemporaryPath() {
    return folder_ / fmt::format("{}{}", kArrivingPrefix, serial_++);
}

bool SeriesFolder::take(const Path& temporaryPath) {
    std::string instanceUid;
    std::error_code error;
    try {
        const auto file = dicom::openFile(temporaryPath);
        const dicom::Attributes data(file->getDataset());
        if (data.text(DCM_StudyInstanceUID) == studyUid_ && data.text(DCM_SeriesInstanceUID) == seriesUid_)
            instanceUid = data.text(DCM_SOPInstanceUID);
    } catch (const FileError&) {
        instanceUid.clear();  // It stays missing, and is reported as that.
    }
    const std::scoped_lock lock(mutex_);
    if (!wants(instanceUid) || holds(instanceUid)) {
        fs::remove(temporaryPath, error);
        return wants(instanceUid);
    }
    const bool isNew = !fs::exists(pathOf(instanceUid), error);
    if (isNew && room_ && !room_(InputFile(temporaryPath).size()))
        throw FileError("The store of retrieved studies", "it has no room for this study",
                        "Retrieve single series, or give the store more room under PACS > Servers.");
    moveFile(temporaryPath, pathOf(instanceUid));
    held_.insert(instanceUid);
    onTaken_(isNew);
    return true;
}

}  // namespace trivox::pacs
