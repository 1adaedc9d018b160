#pragma once

#include "cli/subcommand.h"
#include "io/scan.h"
#include "workflows/scenes.h"

namespace trivox::cli {

/// PATH and what is needed to read it.
Options pathOptions();
/// The same, and the choice of one series and frame.
Options sourceOptions();

/// Of a scene, the series that it shows.
Catalogue scanSource(const Arguments& arguments, decltype(&scanPaths) scan = scanPaths);
VolumeStore storeArgument(const Arguments& arguments);

bool isSceneArgument(const Arguments& arguments);
OpenedScene openSceneArgument(const Arguments& arguments);

struct Source {
    DisplaySetPtr displaySet;
    int frame = 0;
    LoadedFrame loaded;
    std::optional<double> typedWeightKg = {};  ///< In a scene.

    LoadedSeries series() const;
};

// These print the warnings to standard error.

/// Leaves `loaded` empty.
Source chooseSource(const Arguments& arguments);
/// `usual` chooses when the call does not.
Source chooseSource(const Arguments& arguments, const Catalogue& catalogue, DisplaySetPtr (*usual)(const Catalogue&));
Source loadSource(const Arguments& arguments);
/// The first frame of the largest series at another path.
Source loadOtherSource(const Arguments& arguments, const Path& path);
/// Says so when there are several.
void notePatientsIn(const Catalogue& catalogue);
void printWarnings(const std::vector<std::string>& warnings);

}  // namespace trivox::cli
