#pragma once

#include <array>
#include <optional>
#include <vector>

#include "scene/presentation/slice_frame.h"
#include "volume/geometry.h"

namespace trivox {

/// A box along the volume's own axes, in fractions of its extent. One that is turned lies in a moved copy of the grid.
struct CropBox {
    Vec3 low{0};
    Vec3 high{1};
    Vec3 turnDegrees{0};  ///< About the patient's x, then y, then z, through the volume's centre.
    Vec3 shiftMm{0};

    /// Sizes are along the volume's axes, in the order of the patient's that they are nearest to.
    static CropBox of(const Grid& grid, const PatientPoint& centre, const Vec3& sizeMm, const Vec3& turnDegrees);
    PatientPoint centreIn(const Grid& grid) const;
    Vec3 sizeMmIn(const Grid& grid) const;
    /// The grid that its fractions are of.
    Grid placed(const Grid& grid) const;

    /// Face `2 * axis` is the low one of an axis, and `2 * axis + 1` the high one. Normals point inwards, and each
    /// plane's point is the centre of its face.
    std::array<Plane, 6> faces(const Grid& volume) const;
    /// With one face moved to pass through `point`, as far as the volume and the opposite face allow.
    CropBox withFaceThrough(const Grid& grid, int face, const PatientPoint& point) const;

    bool operator==(const CropBox&) const = default;
};

struct ClipPlane {
    Plane plane;
    bool isOn = true;
    /// The MPR plane that this one follows. `plane` then only says which side is kept.
    std::optional<Orientation> tiedPlane;

    bool operator==(const ClipPlane&) const = default;
};

inline constexpr std::size_t kMaxClipPlanes = 6;

/// What the user has cut from a layer's 3D picture.
struct Clipping {
    bool isCropped = false;
    CropBox cropBox;
    std::vector<ClipPlane> planes;
    /// The first two planes that are on remove only what both would remove.
    bool isWedge = false;
    bool showsCutFaces = false;  ///< As slices, through the slices' window.

    bool operator==(const Clipping&) const = default;
};

/// Clipping as renderers take it: what lies inside all of `halfSpaces`, and inside either half of `wedge`.
struct ClipRegion {
    std::vector<Plane> halfSpaces;  ///< At most 6 + kMaxClipPlanes.
    std::optional<std::array<Plane, 2>> wedge;

    bool operator==(const ClipRegion&) const = default;
};

/// The convex polygon in which `plane` cuts a box.
struct CrossSection {
    std::vector<PatientPoint> corners;
    std::vector<int> edgeFaces;  ///< The box face along the edge from each corner to the next.

    static CrossSection of(const Plane& plane, const std::array<Plane, 6>& faces);
    /// The mean of the corners, of which there must be some.
    PatientPoint centre() const;
};

}  // namespace trivox
