#pragma once

#include <string>
#include <vector>

#include "study/display_set.h"

namespace trivox {

struct Series {
    std::string uid;
    int number = 0;
    std::vector<DisplaySetPtr> displaySets;  ///< At least one; their instances are those of the series.
};

struct Study {
    std::string uid;  ///< Empty for files that are not DICOM.
    std::string date;
    std::string description;
    std::vector<Series> series;  ///< By number.
};

struct Patient {
    Identity identity;
    std::vector<Study> studies;  ///< By date.
};

/// A file that is part of nothing, and why.
struct SkippedFile {
    Path path;
    std::string reason;
    std::string remedy;
    bool isFault = true;  ///< False for a file that was never meant to be an image.
};

/// What some paths hold. Every file is part of a display set or an object, or is listed as skipped.
struct Catalogue {
    std::vector<DisplaySetPtr> displaySets;
    std::vector<SkippedFile> skipped = {};
    std::vector<DisplaySetPtr> objects = {};  ///< Those without pixels, one instance each.
    std::vector<Path> folders = {};           ///< Those that were searched to their full depth.

    /// All of both kinds, by patient in order of name.
    std::vector<Patient> patients() const;
    /// Those with a name or an ID.
    std::size_t namedPatientCount() const;
};

/// Numbers the patients from 0, so that no two with one number differ by `matchPatients`.
class PatientIndex {
public:
    std::size_t numberOf(const Identity& identity);

private:
    std::vector<Identity> known_;  ///< Each with all that any of its objects said.
};

/// That with the most voxels per frame; a named label map only when there is no other. `catalogue` must hold one.
DisplaySetPtr largestDisplaySet(const Catalogue& catalogue);

}  // namespace trivox
