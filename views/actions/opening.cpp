#include "views/actions/opening.h"

#include <wx/gdicmn.h>

#include <algorithm>

#include <fmt/format.h>
#include "core/files.h"
#include "core/text.h"
#include "io/mesh_file.h"
#include "io/phantom.h"
#include "io/presets/exchange.h"
#include "scene/layout/volume_views.h"
#include "scene/presentation/defaults.h"
#include "views/actions/preset_files.h"
#include "views/actions/saved_work.h"
#include "views/actions/shader_files.h"
#include "workflows/layer_set.h"
#include "workflows/open.h"
#include "workflows/scenes.h"

namespace trivox::views {
namespace {

void rememberPaths(Session& session, const std::vector<Path>& paths) {
    if (isPhantomPath(paths[0])) return;
    std::error_code ignored;
    const Path path = std::filesystem::absolute(paths[0], ignored).lexically_normal();
    session.changeSettings(
        [&](Settings& settings) { settings.addRecent(paths.size() == 1 ? path : path.parent_path()); });
}

bool hasRawName(const Path& path) {
    const std::string extension = extensionOf(path);
    return extension == ".raw" || extension == ".bin" || extension == ".dat" || extension == ".vol" ||
           extension == ".img";
}

/// Among a study's files, JSON and XML are sidecars and no presets.
bool isAddition(const Path& path, bool isAlone) {
    const bool mayBeSidecar =
        extensionOf(path) == ".xml" ||
        (extensionOf(path) == ".json" && extensionOf(path.stem()) != ".tf" && extensionOf(path.stem()) != ".vp");
    std::error_code ignored;
    return !std::filesystem::is_directory(path, ignored) &&
           (isMeshFileName(path) || isShaderFileName(path) || (isPresetFileName(path) && (isAlone || !mayBeSidecar)));
}

void addToScene(Session& session, const std::vector<Path>& paths) {
    for (const Path& path : paths) {
        session.attempt([&] {
            if (session.scene().isEmpty()) throw FileError(path, "this kind of file needs a volume", "Open one first.");
            if (isShaderFileName(path)) return chooseShader(session, readShader(path));
            isMeshFileName(path) ? loadSurface(session, path) : loadPreset(session, path);
        });
    }
}

}  // namespace

void addSurfaceSoon(Session& session, const std::function<NewSurface(Job&)>& make) {
    session.tasks.start("", [&session, make, displaySet = session.scene().volumeLayer().displaySet](Job& job) {
        return [&session, displaySet, made = make(job)] {
            session.document.endGesture();
            if (!made.warnings.empty()) session.showWarnings(made.warnings);
            session.attempt([&] {
                session.document.apply("Add surface", [&](Scene& scene) {
                    if (scene.volumeLayer().displaySet != displaySet) return;
                    if (!scene.has3d()) addVolumeView(scene, Layer(scene.activeLayer()));
                    addSurface(scene.volumeLayer(), made.surface);
                });
            });
        };
    });
}

void loadSurface(Session& session, const Path& path) {
    addSurfaceSoon(session, [path, grid = session.scene().volumeLayer().grid()](Job& job) {
        return importSurface(path, grid, job);
    });
}

void openPaths(Session& session, const std::vector<Path>& given) {
    std::vector<Path> paths;
    std::vector<Path> additions;
    for (const Path& path : given) (isAddition(path, given.size() == 1) ? additions : paths).push_back(path);
    if (paths.empty()) return addToScene(session, additions);
    if (holdsScene(paths[0]) && (paths.size() == 1 || extensionOf(paths[0]) == kSceneExtension))
        return openSceneFile(session, paths[0], {paths.begin() + 1, paths.end()});
    const auto then = [&session, paths, additions] {
        rememberPaths(session, paths);
        addToScene(session, additions);
    };
    const auto askIfRaw = [&session](const Path& path) {
        return hasRawName(path) ? Then([&session, path] { session.attempt([&] { askAboutRawFile(session, path); }); })
                                : Then();
    };
    openStudy(session, {paths, session.scene().isEmpty() ? wxGetDisplaySize().y / 2 : 0, then, askIfRaw});
}

std::string shortNameOf(const Path& path) {
    return printable((path.has_filename() ? path : path.parent_path()).filename().string());
}

}  // namespace trivox::views
