#pragma once

#include <array>
#include <string>
#include <vector>

#include "analysis/lumen.h"
#include "scene/presentation/slice_frame.h"
#include "study/display_set.h"
#include "study/finding_tag.h"

namespace trivox {

enum class AnnotationKind {
    Length,
    Path,
    Bidirectional,
    Angle,
    Cobb,
    Point,
    Arrow,
    Text,
    Ellipse,
    Rectangle,
    Polygon,
    Sphere,
    Curve,
    Perpendicular,
    Ratio
};

struct AnnotationInfo {
    AnnotationKind kind;
    std::string_view id;  ///< In files and on the command line.
    const char* label;
    const char* shortcut;
    std::size_t leastPoints;
    bool isOpenEnded;  ///< It takes points until the user ends it.
    bool isPlanar;     ///< It lies in one slice.
};

inline constexpr std::array<AnnotationInfo, 15> kAnnotations{{
    {AnnotationKind::Length, "length", "Length", "L", 2, false, false},
    {AnnotationKind::Path, "path", "Path length", "Shift+L", 2, true, false},
    {AnnotationKind::Bidirectional, "bidirectional", "Bidirectional diameter", "Shift+B", 4, false, true},
    {AnnotationKind::Angle, "angle", "Angle", "A", 3, false, false},
    {AnnotationKind::Cobb, "cobb", "Cobb angle", "Shift+A", 4, false, true},
    {AnnotationKind::Point, "point", "Point value", "Shift+P", 1, false, false},
    {AnnotationKind::Arrow, "arrow", "Arrow", "Q", 2, false, false},
    {AnnotationKind::Text, "text", "Text", "Shift+T", 1, false, false},
    {AnnotationKind::Ellipse, "ellipse", "Ellipse", "E", 2, false, true},
    {AnnotationKind::Rectangle, "rectangle", "Rectangle", "Shift+R", 2, false, true},
    {AnnotationKind::Polygon, "polygon", "Polygon", "Shift+G", 3, true, true},
    {AnnotationKind::Sphere, "sphere", "Sphere", "Shift+E", 2, false, false},
    {AnnotationKind::Curve, "curve", "Curved MPR", "U", 2, true, false},
    {AnnotationKind::Perpendicular, "perpendicular", "Perpendicular distance", "", 3, false, true},
    {AnnotationKind::Ratio, "ratio", "Ratio of two lengths", "", 4, false, true},
}};

inline constexpr auto kAnnotationNames = [] {
    std::array<std::string_view, kAnnotations.size()> names;
    for (std::size_t index = 0; index < names.size(); ++index) names[index] = kAnnotations[index].id;
    return names;
}();

inline constexpr std::size_t kMaxAnnotations = 2000;
inline constexpr std::size_t kMaxAnnotationPoints = 2000;
inline constexpr std::size_t kMaxLabelBytes = 1000;

/// One frame of a series that has several. Its voxels stay in memory for the annotation's sake.
struct HeldFrame {
    DisplaySetPtr displaySet;
    int frame = 0;
    VolumePtr volume;  ///< Null while its files are missing.
    std::shared_ptr<const std::vector<SliceSource>> slices;

    bool operator==(const HeldFrame& other) const { return displaySet == other.displaySet && frame == other.frame; }
};

/// A measurement or a mark, in the patient space of its series.
struct Annotation {
    int id = 0;  ///< From 1.
    AnnotationKind kind = AnnotationKind::Length;
    DisplaySetPtr displaySet;
    /// An ellipse or a rectangle has two opposite corners; a sphere its centre and a point of its surface; an arrow its
    /// tip first; an angle its vertex second; the two lines of the others follow each other.
    std::vector<PatientPoint> points;
    SliceAxes axes = {};  ///< Of the picture that it was drawn in; they turn with an ellipse or a rectangle.
    std::string label = {};
    Vec2 labelShift{0};               ///< In logical pixels, from where the text would stand.
    double thresholdFraction = 0.41;  ///< Of the maximum, for a sphere's threshold volume in PET.
    Slab slab = {};                   ///< That a flat region or a point was drawn on.
    std::vector<HeldFrame> frames = {};
    std::optional<FindingTag> finding = {};
    std::optional<LumenEdits> lumen = {};  ///< For a curve whose lumen is measured.

    const AnnotationInfo& info() const { return kAnnotations[static_cast<std::size_t>(kind)]; }
    bool isWhole() const { return points.size() >= info().leastPoints; }
    bool isClosed() const { return kind >= AnnotationKind::Ellipse && kind <= AnnotationKind::Polygon; }
    bool hasRegion() const { return isClosed() || kind == AnnotationKind::Sphere || kind == AnnotationKind::Point; }
    bool isLine() const { return kind <= AnnotationKind::Path || kind == AnnotationKind::Curve; }
    double radiusMm() const { return glm::length(points.back() - points.front()); }
    /// The lines that draw it; none for a sphere, a point or a text.
    std::vector<std::vector<PatientPoint>> strokes() const;
    /// Where the crosshair goes to show it.
    PatientPoint anchor() const;
    /// Its points; an ellipse or a rectangle has one more, which turns it.
    std::vector<PatientPoint> handles() const;
    /// Moves one of those, and with it the points that depend on it.
    void movePoint(std::size_t index, const PatientPoint& to);
    bool operator==(const Annotation&) const = default;
};

}  // namespace trivox
