#include "workflows/registered_volume.h"

#include "analysis/lattice.h"
#include "io/source_guard.h"
#include "io/volume_file.h"
#include "scene/model/registrations.h"
#include "volume/interpolator.h"

namespace trivox {

std::vector<std::string> writeRegisteredVolume(const Path& path, const LoadedSeries& fixed, const LoadedSeries& moving,
                                               bool subtracts, Job& job) {
    refuseToOverwrite(path, *fixed.displaySet);
    refuseToOverwrite(path, *moving.displaySet);
    if (subtracts && fixed.displaySet->unitsOf(fixed.frame) != moving.displaySet->unitsOf(moving.frame))
        throw FileError(path, "the two series have different units", "Subtract series of one kind.");
    const Rigid motion = motionBetween(fixed, moving);
    const Warp warp = warpBetween(fixed, moving);
    VolumePtr volume = resampledThrough(
        *moving.volume, fixed.grid(), [&](const PatientPoint& point) { return warp(motion(point)); },
        subtracts ? NAN : moving.volume->histogram().minimum(), job);
    if (subtracts) {
        const Interpolator own(*fixed.volume);
        const auto differenceAt = [&](const PatientPoint& point) {
            const double difference = own.at(point).value_or(NAN) -
                                      volume->valueAt(volume->geometry().nearestVoxel(point).value_or(Index3(0)));
            return std::isfinite(difference) ? difference : 0;
        };
        job.beginStage("Subtracting", fixed.grid().size.z);
        volume = sampledVolume(fixed.grid(), differenceAt, job);
    }
    std::vector<std::string> warnings = writeVolume(path, *fixed.displaySet, volume, job);
    if (!warp.isNone()) warnings.emplace_back("The volume is warped. Measure sizes in the series itself.");
    return warnings;
}

}  // namespace trivox
