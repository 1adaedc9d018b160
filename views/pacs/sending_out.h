#pragma once

#include "views/pacs/saved_servers.h"
#include "views/shell/workstation.h"
#include "workflows/dicom_export.h"

namespace trivox::views {

// Both ask, and then work in the background. They throw FileError.

/// To a folder or a server.
void askToExportDicom(wxWindow* parent, Workstation& workstation, SavedServers& servers, Product product);
/// A folder's files, or else those of the active view's series.
void askToSend(wxWindow* parent, Workstation& workstation, SavedServers& servers, bool isFolder);

}  // namespace trivox::views
