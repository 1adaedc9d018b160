#pragma once

#include <map>
#include <optional>

#include "study/catalogue.h"

namespace trivox::library {

/// A row of the study list.
struct ListedStudy {
    std::string key;  ///< See `keyOf`.
    Identity identity = {};
    std::string time = {};
    std::string accession = {};
    std::string description = {};
    std::string bodyPart = {};
    std::string modalities = {};  ///< Of its images, between spaces.
    int seriesCount = 0;
    int imageCount = 0;
    bool isRead = false;

    bool operator==(const ListedStudy& other) const { return key == other.key; }
};

/// What is kept of a study. It is a file of its own, from which the index can be made again.
struct StudyRecord {
    struct Series {
        std::string uid;
        std::string modality = {};  ///< Empty for objects without pixels.
        int imageCount = 0;
    };

    ListedStudy study;
    std::string uid = {};
    std::vector<Series> series = {};
    std::vector<Path> places = {};  ///< Archives, and folders without those below them.
    std::vector<Path> trees = {};   ///< Folders that held nothing else, to their full depth.

    /// One for each DICOM study that has images or documents.
    static std::vector<StudyRecord> allOf(const Catalogue& catalogue);
    /// Takes in what has been found of the study since.
    void merge(const StudyRecord& found);

    /// Nothing for a file that is missing or damaged.
    static std::optional<StudyRecord> read(const Path& file);
    /// Throws FileError.
    void write(const Path& file) const;

    /// What to scan in order to open it.
    std::vector<Path> pathsToScan() const;
};

/// Names a study without naming its patient. Anonymisers reuse UIDs, so patient and date count too. Empty unless the
/// display set is of a DICOM study.
std::string keyOf(const DisplaySet& displaySet);

/// Those directly in a folder, without archives and hidden ones.
std::vector<Path> looseFilesIn(const Path& folder);

}  // namespace trivox::library
