#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/crypto.h"
#include "core/error.h"
#include "core/unfinished.h"

class DcmFileFormat;

namespace trivox::dicom {

/// An instance, as another refers to it.
struct StoredObject {
    std::string seriesUid, sopClass, instanceUid;
    std::string frames = {};
};

/// The DICOM files of one export. They appear together, on `commit`, or not at all. Throws FileError.
class Export {
public:
    /// A name that ends in .dcm takes one object. Any other is a folder, which need not exist or be empty.
    Export(Path destination, bool deidentifies);

    const Path& destination() const { return destination_; }
    bool deidentifies() const { return !key_.empty(); }
    /// A source's UID as the export has it. Its replacement is the same in all of this user's exports.
    std::string uidFor(const std::string& sourceUid) const;

    void add(DcmFileFormat& object, const std::string& name);
    const StoredObject& lastAdded() const { return lastAdded_; }
    /// Each text counts once.
    void warn(const std::string& text);
    const std::vector<std::string>& warnings() const { return warnings_; }
    /// Returns the files.
    std::vector<Path> commit();

    /// By the source's study UID. They stand in place of the files' weights.
    std::map<std::string, double> typedWeightsKg;

    bool isOneFile() const;

private:
    Path destination_;
    std::string key_;
    std::optional<Unfinished> staging_;
    std::vector<std::string> names_;
    StoredObject lastAdded_;
    std::vector<std::string> warnings_;
};

}  // namespace trivox::dicom
