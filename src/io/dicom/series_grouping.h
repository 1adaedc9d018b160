#pragma once

#include "io/dicom/header.h"
#include "study/catalogue.h"

namespace trivox::dicom {

/// Leaves out, and lists in `skipped`, each file that has the UID, header and pixels of an earlier one.
std::vector<FilePtr> withoutCopies(const std::vector<FilePtr>& files, std::vector<SkippedFile>& skipped);

struct SeriesFiles {
    std::string uid;  ///< Several may share one.
    std::vector<FilePtr> files;
    std::string warning = {};
};

/// By their Series Instance UID, and by what else tells series apart where an anonymiser has made those equal, empty,
/// or different for every slice.
std::vector<SeriesFiles> groupIntoSeries(const std::vector<FilePtr>& files);

}  // namespace trivox::dicom
