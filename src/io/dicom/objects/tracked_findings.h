#pragma once

#include "io/dicom/objects/report.h"
#include "scene/measurement/annotation.h"

namespace trivox::dicom {

/// The findings of a report that Trivox wrote.
struct TrackedFindings {
    struct Entry {
        FindingTag tag;
        AnnotationKind kind = AnnotationKind::Bidirectional;  ///< Of a segment, its axes.
        std::string displaySetUid;
        int frame = 0;
        Slab slab;
        std::optional<double> thresholdFraction;
        std::vector<Vec3> points;  ///< Of its graphics, one after the other.
        bool isInPixels = false;
        std::string segmentationUid;  ///< Of the SEG that holds it; may be empty.
        int segmentNumber = 0;

        /// Nothing when its points do not make one.
        std::optional<Annotation> annotationOn(const DisplaySetPtr& displaySet, const Geometry& geometry) const;
    };

    std::vector<Entry> entries;
    std::string text;

    /// Empty for any other report. Throws FileError.
    static TrackedFindings read(const DisplaySet& object);
};

}  // namespace trivox::dicom
