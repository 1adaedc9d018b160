#pragma once

#include <array>
#include <string>
#include <string_view>

namespace trivox {

using Digest = std::array<unsigned char, 32>;

Digest sha256Of(std::string_view bytes);
/// The first `digits` hexadecimal digits of that, 64 at most.
std::string hexDigestOf(std::string_view bytes, std::size_t digits);
/// 128 bits that nobody can guess, as hexadecimal digits.
std::string randomToken();
/// Its time says nothing about where the two differ.
bool isSameSecret(std::string_view a, std::string_view b);

/// A DICOM UID that has never been, from a UUID (PS3.5 B.2).
std::string newUid();
/// The same for the same text.
std::string uidFrom(std::string_view text);

}  // namespace trivox
