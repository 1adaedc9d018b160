#pragma once

#include <string>
#include <string_view>

namespace trivox::dicom {

/// Printable UTF-8 for a text value, given the Specific Character Set with its backslashes (PS3.5 6.1). It never fails:
/// what cannot be decoded becomes replacement marks.
std::string decodeText(std::string_view bytes, std::string_view characterSet);

}  // namespace trivox::dicom
