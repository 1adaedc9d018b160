#pragma once

#include "session/opening.h"
#include "workflows/layer_set.h"
#include "workflows/segment_files.h"

namespace trivox {

/// Takes what it needs of the open scene, and so can load a series for it on a task's thread.
class Joiner {
public:
    Joiner(Session& session, JoinOptions options);

    /// Loads the series. The completion adds it to the scene.
    BackgroundTasks::Completion prepare(const Catalogue& catalogue, const DisplaySetPtr& displaySet, Job& job) const;
    /// The same for the first series of a catalogue that is not listed yet.
    BackgroundTasks::Completion prepare(const Catalogue& catalogue, Job& job) const;

    /// For segments that are at hand.
    BackgroundTasks::Completion joining(const ReadSegments& read) const;

private:
    void join(const LayerSet& layerSet) const;

    Session* session_;
    JoinOptions options_;
    VolumeStore store_;
    bool showsPet_;
    LoadedSeries base_;
};

/// Its study may have been closed while a menu offered it.
bool isListed(const Session& session, const DisplaySetPtr& displaySet);

}  // namespace trivox
