#pragma once

#include "session/session.h"
#include "workflows/scenes.h"

namespace trivox {

// What opening means, for every front end. All of these work as tasks, and the open study stays until the new one is
// whole. `then` runs once it is on show.

using Then = std::function<void()>;

/// Starts afresh with one series of the catalogue; without `first`, with its latest study as a protocol hangs it.
void openCatalogue(Session& session, const Catalogue& catalogue, const DisplaySetPtr& first = nullptr,
                   const Then& then = {});

struct StudyPaths {
    std::vector<Path> paths;
    int firstSliceSide = 0;  ///< Of a picture to show while the first study loads; 0 for none.
    Then then = {};
    /// Returns what to do about a file of no known format; nothing to let the error stand. On the task's thread.
    std::function<Then(const Path&)> onUnknownFormat = {};
};
/// Lists what the paths hold, and hangs the latest study. Segmentations or objects alone join the open study instead.
void openStudy(Session& session, const StudyPaths& given);

/// A listed series: in one cell, or else as `showSeries` does. It is one undo step, unless it is another patient's.
void openSeries(Session& session, const DisplaySetPtr& displaySet, std::optional<std::size_t> cell = std::nullopt);
/// In every viewport.
void turnSeriesToFrame(Session& session, const DisplaySetPtr& displaySet, int frame);
void showScene(Session& session, const OpenedScene& opened);
/// Of the last study nothing stays but the way of showing it. It asks nobody, and is no task.
void startWith(Session& session, Scene scene, const std::vector<std::string>& warnings);
/// Empty when there are none.
std::string unreadableFilesText(const Catalogue& catalogue);
/// Where nobody can be asked about unsaved work. Throws FileError.
void refuseToLoseWork(const Session& session);
void closeStudy(Session& session, const Then& then = {});
/// Its series replace those of the same UIDs that the scene does not hold.
void addToList(Session& session, const Catalogue& catalogue);

/// How a series joins the open scene.
enum class Joining { Fused, Labels, Compared, In3dView };

struct JoinOptions {
    Joining how = Joining::Fused;
    ViewportId onto = kNoViewport;  ///< By default, `layeredViewOf` the scene.
    bool registersPriors = true;    ///< Those of the same patient and modality, which are of little use until they are.
    std::function<void(const DisplaySetPtr&)> then = {};
};
void joinSeries(Session& session, const DisplaySetPtr& displaySet, const JoinOptions& options);
/// The same for the first series of a catalogue, or of some paths. All of theirs are listed.
void joinCatalogue(Session& session, const Catalogue& catalogue, const JoinOptions& options);
void joinPaths(Session& session, const std::vector<Path>& paths, const JoinOptions& options);
/// The viewport that takes new layers: the plane in use, if there is one.
ViewportId layeredViewOf(const Scene& scene);

}  // namespace trivox
