#pragma once

#include <variant>
#include <vector>

#include "core/job.h"
#include "volume/volume.h"

namespace trivox {

// Synthetic anatomy as signed distance fields, in patient millimetres.

struct Ellipsoid {
    Vec3 centre{0};
    Vec3 radii{1};
};

/// With rounded ends.
struct Cone {
    Vec3 from{0}, to{0};
    double fromRadius = 1, toRadius = 1;
};

struct Shape {
    enum class Operation { Add, Cut, Keep };

    std::variant<Ellipsoid, Cone> form;
    Operation operation = Operation::Add;
    double blendMm = 0;              ///< How far the joint with earlier shapes is rounded.
    bool isMirrored = false;         ///< Stands on the patient's right as well as the left.
    bool continuesPrevious = false;  ///< One body with the shape before, so that no bulge forms between them.
    Vec3 offsetMm{0};
};

/// The value of everything deeper than `depthMm` below a solid's surface.
struct Coat {
    double depthMm = 0;
    double value = 0;
    double foldsMm = 0;  ///< How much deeper the coat lies along winding grooves, like the brain's.
};

struct Solid {
    std::vector<Shape> shapes;
    std::vector<Coat> coats;  ///< Outermost first.
};

/// Later solids paint over earlier ones.
struct SolidModel {
    double backgroundValue = 0;
    double noise = 0;  ///< The standard deviation of added, repeatable noise.
    std::vector<Solid> solids;
};

/// Gives whole-numbered values from -1024 upwards.
VolumePtr voxelise(const SolidModel& model, const Grid& grid, Job& job);

}  // namespace trivox
