#include "io/dicom/directory.h"

#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcuid.h>

#include <algorithm>

#include "core/files.h"
#include "core/text.h"
#include "io/dicom/data_set.h"
#include "io/dicom/header.h"
#include "scene/model/screen.h"

namespace trivox::dicom {

bool isDirectoryFile(const Path& path) try {
    const std::string head = InputFile(path).textAt(0, 256);
    return hasPreamble(head) && head.find(UID_MediaStorageDirectoryStorage) != std::string::npos;
} catch (const FileError&) {
    return false;
}

std::vector<std::vector<std::string>> listedFiles(const Path& path) {
    const auto parsed = openFile(path);
    std::vector<std::vector<std::string>> files;
    for (const Attributes& record : Attributes(parsed->getDataset()).items(DCM_DirectoryRecordSequence)) {
        std::string id = record.text(DCM_ReferencedFileID);
        std::ranges::replace(id, '/', '\\');
        std::vector<std::string> names;
        for (const std::string_view name : split(id, '\\')) {
            if (trimmed(name) == "..") throw FileError(path, "it lists a file outside its own folder", kCopyAgain);
            if (!trimmed(name).empty()) names.emplace_back(trimmed(name));
        }
        if (!names.empty()) files.push_back(std::move(names));
    }
    return files;
}

}  // namespace trivox::dicom
