#pragma once

#include "library/study_list.h"

namespace trivox {

/// The study with this key, and the others of its patient.
std::vector<library::ListedStudy> studiesOfPatient(const library::StudyList& list, const std::string& key);

/// Removes all that Trivox holds of those: their entries, the work on them, retrieved copies, automatic copies, the
/// cache of decoded frames, and their paths among the recent ones in `settingsFile`. Files elsewhere stay. Throws
/// FileError, before anything else is removed, while a window has a retrieved study of theirs open.
void forgetPatient(const library::StudyList& list, const std::string& key, const Path& settingsFile);

}  // namespace trivox
