#pragma once

#include <optional>

#include "analysis/curve.h"
#include "volume/volume.h"

namespace trivox {

/// What the user has said about the lumen along a curve. As places in the patient, they outlast edits of the curve.
struct LumenEdits {
    static constexpr std::size_t kMostWallPoints = 2000;

    std::array<std::optional<PatientPoint>, 2> references = {};
    std::vector<PatientPoint> wallPoints = {};  ///< The outline passes through them.

    bool operator==(const LumenEdits&) const = default;
};

/// The lumen in a plane at right angles to a curve.
struct LumenSection {
    static constexpr int kCorners = 48;

    double alongMm = 0;
    PatientPoint centre = {};
    Vec3 side{1, 0, 0}, up{0, 1, 0};
    std::array<double, kCorners> radiiMm = {};  ///< From `side` round to `up`; all 0 where the vessel is closed.

    Vec3 directionOf(int corner) const;
    PatientPoint cornerAt(int corner) const { return centre + directionOf(corner) * radiiMm[corner]; }
    double areaMm2() const;
    /// That of the circle of its area.
    double diameterMm() const;
    /// The least and the greatest width between callipers.
    Vec2 widthsMm() const;
};

struct Stenosis {
    std::size_t narrowest = 0;
    std::array<std::size_t, 2> references{};
    double leastMm = 0;
    double referenceMm = 0;  ///< Between the diameters at the references, as the narrowest place lies between them.

    double percentByDiameter() const { return 100 * (1 - leastMm / referenceMm); }
    double percentByArea() const { return 100 * (1 - leastMm * leastMm / (referenceMm * referenceMm)); }
};

struct LumenProfile {
    std::vector<LumenSection> sections;  ///< None when the curve does not run in a bright lumen.
    Stenosis stenosis;

    static LumenProfile of(const Volume& volume, const Curve& curve, const LumenEdits& edits);

    /// There must be one.
    std::size_t nearestTo(double alongMm) const;
};

}  // namespace trivox
