#pragma once

#include "core/job.h"
#include "io/dicom/writing/export.h"
#include "io/dicom/writing/item.h"
#include "scene/model/scene.h"

namespace trivox::dicom {

/// An acquired image, as new objects refer to it.
struct Reference {
    std::string sopClass, instanceUid;
    std::string frames = {};  ///< Their numbers, in a file of several.

    void putInto(const Item& item, bool withFrames) const;
};

/// The series that new objects derive from. Its UIDs are those of the export. Throws FileError and Cancelled.
class Origin {
public:
    Origin(LoadedSeries layer, Export& into);

    const DisplaySet& displaySet() const { return *layer_.displaySet; }
    /// Of its middle slice; empty unless it is DICOM.
    Attributes header() const { return Attributes(file_ ? file_->getDataset() : nullptr); }
    bool isDicom() const { return file_ != nullptr; }
    /// Whether its pixels may have text in them, and whether its files say so.
    bool mayHoldText() const;
    bool saysItHoldsText() const { return header().text(DCM_BurnedInAnnotation) == "YES"; }
    /// Whether its coordinates are the patient's millimetres.
    bool isPlaced() const { return displaySet().hasOrientation && displaySet().hasSpacing; }
    std::string studyUid() const { return uidOf(DCM_StudyInstanceUID); }
    std::string seriesUid() const { return uidOf(DCM_SeriesInstanceUID); }
    std::string frameOfReferenceUid() const { return uidOf(DCM_FrameOfReferenceUID); }
    /// One per slice, or none. It reads every header.
    std::vector<Reference> references(Job& job) const;

    /// Only what is listed here passes from a source into an export.
    void putPatientAndStudy(const Item& item) const;

private:
    std::string uidOf(const DcmTagKey& tag) const;

    LoadedSeries layer_;
    Export& export_;
    std::unique_ptr<DcmFileFormat> file_;
    std::string pseudonym_;
};

/// Lists each instance once.
void addInstances(const Item& seriesItem, const DcmTag& sequence, const std::vector<Reference>& references);

/// A series in the origin's study.
class NewSeries {
public:
    /// `kind` starts the files' names.
    NewSeries(const Origin& origin, Export& into, std::string kind, std::string modality, std::string description);

    /// Starts the next object with the modules that all kinds share.
    Item begin(const char* sopClass);
    /// Adds the attributes of the General Series and General Image modules that reports lack.
    void putImageModules(const Item& item, const std::string& imageType) const;
    /// For an object that shows these series' pixels. Its tags claim no more than is known.
    void putBurnedIn(const Item& item, std::span<const Origin> shown, bool hasFreeText) const;
    void putFrameOfReference(const Item& item) const;
    void end();

    const std::string& date() const { return date_; }
    const std::string& time() const { return time_; }

private:
    const Origin& origin_;
    Export& export_;
    std::string kind_, modality_, description_;
    std::string uid_ = newUid();
    std::string date_, time_;
    int count_ = 0;
    std::unique_ptr<DcmFileFormat> object_;
};

}  // namespace trivox::dicom
