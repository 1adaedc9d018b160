#pragma once

#include "io/dicom/objects/report.h"
#include "study/display_set.h"
#include "study/pages.h"

namespace trivox {

/// A report or a PDF as a display set that a viewport can show, with a frame for each page. Throws FileError.
DisplaySetPtr openDocument(const DisplaySet& object);

std::shared_ptr<const Pages> pagesOfReport(const dicom::Report& report, const Identity& patient);
/// `file` is for messages. Throws FileError.
std::shared_ptr<const Pages> pagesOfPdf(const std::string& bytes, const Path& file);

}  // namespace trivox
