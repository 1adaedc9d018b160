#include "io/scan.h"

#include "session/commands/command_table.h"
#include "session/joining.h"
#include "workflows/outside_tools.h"

namespace trivox {
namespace {

void runToolForLabels(Session& session, const Values& values) {
    session.tasks.start("", [name = values.text(0), series = session.scene().activeLayer(),
                             joiner = Joiner(session, {Joining::Labels, session.scene().activeViewport})](Job& job) {
        return joiner.joining(segmentsFromTool(OutsideTools::read().named(name), series, job));
    });
}

void runToolForVolume(Session& session, const Values& values) {
    refuseToOverwriteSources(values.text(1), session.scene());
    session.tasks.start(
        "", [&session, name = values.text(0), path = Path(values.text(1)), series = session.scene().activeLayer(),
             joiner = Joiner(session, {Joining::Compared, kNoViewport, false})](Job& job) {
            const std::vector<std::string> warnings =
                writeVolumeFromTool(OutsideTools::read().named(name), series, path, job);
            return [&session, warnings, join = joiner.prepare(scanPaths({path}, job), job)] {
                join();
                if (!warnings.empty()) session.showWarnings(warnings);
            };
        });
}

}  // namespace

void addToolCommands(CommandTable& table) {
    const Parameter tool{"tool", Parameter::Type::Text};
    table.into("Segments");
    table.addRun("run-tool", "Run an outside tool that gives labels", "", {tool}, runToolForLabels);
    table.addRun("run-tool-into", "Run an outside tool that gives a volume", "",
                 {tool, {"file", Parameter::Type::Text}}, runToolForVolume);
}

}  // namespace trivox
