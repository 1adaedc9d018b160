#pragma once

#include "interaction/edits/async_edits.h"

namespace trivox {

enum class Registering {
    Rigidly,
    Deformably,
    AsFits  ///< Deformably for two CTs of the trunk, which breathes.
};

struct FoundRegistration {
    Registration registration;
    std::string doubt;
};

/// Throws FileError when the series have too little in common, and Cancelled.
FoundRegistration registrationOf(const LoadedSeries& fixed, const LoadedSeries& moving, Registering how, Job& job);
/// Registers the series of `moving` onto that of `fixed`.
AsyncEdit registrationEdit(const LoadedSeries& fixed, const LoadedSeries& moving,
                           Registering how = Registering::Rigidly);

/// How far the middle of the fixed series is moved, and by how much it is turned and deformed.
struct RegistrationFigures {
    Vec3 shiftMm{0};  ///< Of the moving series.
    double turnDegrees = 0;
    std::optional<double> agreement;
    std::optional<double> mostDeformationMm;

    static RegistrationFigures of(const Registration& registration);
    std::string text() const;
};

}  // namespace trivox
