#pragma once

#include "study/display_set.h"

namespace trivox::dicom {

class Attributes;

/// The content tree of a structured report or a key object selection (PS3.3 C.17.3), whatever its template.
struct Report {
    struct Line {
        int depth = 0;
        std::string name;
        std::string value = {};  ///< May have several lines.
        bool isHeading = false;
        bool isImageLibrary = false;
    };
    struct Number {
        std::string name;
        std::optional<double> value;
        std::string units;
    };
    /// SCOORD, in an image's pixels; or SCOORD3D.
    struct Mark {
        std::string label;  ///< The figures as the report states them.
        std::string type;   ///< Such as POLYLINE.
        std::vector<Vec3> points = {};
        std::optional<ImageReference> image = {};
        std::string frameOfReferenceUid = {};
    };
    struct Image {
        ImageReference reference;
        std::string stateUid;  ///< Of the presentation state to show it with; may be empty.
    };

    std::string title;
    std::string status;  ///< Such as "Partial, unverified".
    std::vector<Line> lines;
    std::vector<Number> numbers;
    std::vector<Mark> marks;
    std::vector<Image> images;
    std::set<std::string> seriesUids;  ///< Of its evidence.

    /// Unless `withIdentity`, people's names and the items that identify the patient are left out.
    static Report of(const Attributes& data, bool withIdentity);
    /// Throws FileError.
    static Report read(const DisplaySet& object, bool withIdentity);
    /// Indented.
    std::string text() const;
};

/// The bytes of an encapsulated document. Throws FileError.
std::string encapsulatedDocumentOf(const DisplaySet& object);

}  // namespace trivox::dicom
