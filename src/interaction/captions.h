#pragma once

#include <string>

#include "render/overlay.h"
#include "scene/scene.h"

namespace trivox {

inline constexpr Colour kReadoutColour{0.55, 0.85, 1};
inline constexpr Colour kCurvedColour{0.85, 0.6, 1};

struct LengthUnit {
    const char* name;
    double mm;
};

/// Millimetres, smaller ones for a microscopic volume, or pixels when the size is unknown.
LengthUnit lengthUnitOf(const Series& series);

/// The patient's sides that a unit direction leads to, the nearest first: "L", or "LP" on an oblique.
std::string orientationLetters(const Vec3& direction);

/// "R 12.5  A 30.0  H 4.0 mm"
std::string positionText(const Series& series, const PatientPoint& point);
/// The acquired value at `point` with its units; empty outside the volume.
std::string valueText(const Layer& layer, const PatientPoint& point);
/// The same with the values and labels of what is fused onto the layer.
std::string valuesText(const Scene& scene, const Layer& layer, const PatientPoint& point);
/// With its unit.
std::string lengthText(const Series& series, double lengthMm);
/// "Frame 2 of 3  TE 7.4 ms"; empty for a series of one frame.
std::string frameText(const Layer& layer);
/// "W 400  L 40", or "SUV 0 to 5".
std::string windowText(const Layer& layer, const Window& window);
/// "MIP 15 mm"; empty for a thin slice.
std::string slabText(const Series& series, const Slab& slab);
/// How a layer came by its place in the scene; empty when its frame of reference gives it.
std::string alignmentText(const Scene& scene, const Layer& layer);
/// "PRIOR 2024-03-01" when the scene holds a later study, with the interval instead when identity is hidden.
std::string priorText(const Scene& scene, const Layer& layer);
/// Whether the series on the screen, or those fused onto them, name different patients.
bool mixesPatients(const Scene& scene);
/// "Doe, Jane" for DICOM's "Doe^Jane".
std::string readableName(const std::string& dicomName);

/// The text in a view's four corners.
class Captions {
public:
    enum Corner { TopLeft, TopRight, BottomLeft, BottomRight };

    /// Starts with the view's title, and what is known of patient, study and series.
    Captions(const Scene& scene, std::size_t view, const Vec2& size, const std::string& title,
             const Colour& titleColour);

    /// Empty text is left out. Essential lines stay when the user asks for minimal text, or the view is small.
    void add(Corner corner, const std::string& text);
    void addEssential(Corner corner, const std::string& text, const Colour& colour = Label{}.colour);
    /// Stays even when all other text is off: without it the picture could be misread.
    void addWarning(const std::string& text);

    void drawInto(Overlay& overlay) const;

private:
    void addRelations(const Scene& scene, std::size_t view);

    TextLevel level_;
    Vec2 size_;
    std::array<std::vector<Label>, 4> corners_;
};

}  // namespace trivox
