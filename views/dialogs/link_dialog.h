#pragma once

#include <string>

class wxWindow;

namespace trivox::views {

/// Shows a link as a QR code and as text, until it is closed. `fingerprint` is its certificate's, and may be empty.
void showLinkDialog(wxWindow* parent, const std::string& url, const std::string& fingerprint);

}  // namespace trivox::views
