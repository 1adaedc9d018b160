#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

/// A step from long ago may show a series whose voxels were let go.
void travel(Session& session, Document::Direction direction) {
    const std::vector<LoadedSeries> missing = session.document.missingFor(direction);
    if (missing.empty()) return session.document.travel(direction);
    session.tasks.start("undo", [&session, direction, missing, store = session.volumeStore()](Job& job) {
        std::vector<LoadedSeries> reloaded = missing;
        for (LoadedSeries& series : reloaded) {
            const LoadedFrame loaded = store.load(series.displaySet, series.frame, job);
            series.volume = loaded.volume;
            series.slices = std::make_shared<const std::vector<SliceSource>>(loaded.slices);
        }
        return [&session, direction, reloaded] { session.document.travel(direction, reloaded); };
    });
}

}  // namespace

void addEditCommands(CommandTable& table) {
    table.into("Edit");
    table
        .addRun("undo", "Undo", "Ctrl+Z", {},
                [](Session& session, const Values&) { travel(session, Document::Direction::Undo); })
        .isEnabled = [](const Session& session) { return !session.document.undoLabel().empty(); };
    table
        .addRun("redo", "Redo", "Ctrl+Shift+Z", {},
                [](Session& session, const Values&) { travel(session, Document::Direction::Redo); })
        .isEnabled = [](const Session& session) { return !session.document.redoLabel().empty(); };
    table.into("Tools");
    table.addTools();
}

}  // namespace trivox
