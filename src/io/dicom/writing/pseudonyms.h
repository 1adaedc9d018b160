#pragma once

#include "study/identity.h"

namespace trivox::dicom {

// The user's key file. Both throw FileError.

/// The secret behind replaced UIDs, without which whoever has the PACS's could work them out. It is made on first use.
std::string pseudonymKey();

/// The same for one patient in every export. `id` is what they are filed under, which others may share: the first
/// holder's pseudonym follows from it alone, and anyone who is not that patient gets another.
std::string pseudonymOf(const std::string& id, const Identity& patient);

}  // namespace trivox::dicom
