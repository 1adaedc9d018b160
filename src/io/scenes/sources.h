#pragma once

#include "io/formats/raw.h"
#include "io/scan.h"
#include "scene/model/scene.h"

namespace trivox {

class Fields;

/// What a scene file keeps of a series, in order to find it again and to tell whether it has changed.
struct SourceRecord {
    std::string modality;
    Grid grid;
    int frame = 0;
    std::string checksum;  ///< Of that frame.
    // An anonymous record has none of these.
    Path folder;
    Path folderFromScene;
    std::vector<Path> files;  ///< Within the folder; or one archive, or a phantom's name.
    Path firstFile;           ///< Its name alone.
    std::string uid;          ///< Only one that the files state.
    std::optional<RawLayout> raw;
    std::optional<MapRecipe> map = {};

    /// Without `sceneFolder` it is anonymous.
    static SourceRecord of(const LoadedSeries& layer, const std::optional<Path>& sceneFolder);
    void describe(Fields& fields);

    bool isAnonymous() const { return files.empty(); }
    bool hasGridOf(const DisplaySet& displaySet) const;
    /// Whether these are the very voxels, in the very place.
    bool matches(const Volume& volume) const;
};

/// The same of the object that a layer's presentation state came from.
struct StateRecord {
    std::string uid;
    Path file;            ///< Or its archive.
    Path fileFromSeries;  ///< From the folder of the series, with which it may have moved.

    static StateRecord of(const DisplaySet& object, const DisplaySet& series);
    void describe(Fields& fields);
    /// The likelier first.
    std::vector<Path> placesFor(const DisplaySet& series) const;
};

}  // namespace trivox
