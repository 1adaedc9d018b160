#include "views/actions/file_actions.h"

#include "io/phantom.h"
#include "scene/layout/volume_views.h"
#include "views/actions/opening.h"
#include "views/dialogs/file_dialogs.h"
#include "workflows/layer_set.h"

namespace trivox::views {
namespace {

/// Debian's mricron-data: an average of 27 T1 scans of one head (Holmes et al., 1998).
constexpr const char* kPackagedMr = "/usr/share/mricron/templates/ch2.nii.gz";

void addJoiningActions(wxWindow* parent, Session& session, std::vector<Action>& actions) {
    const auto add = [&](const char* id, const char* label, const char* key, bool isFolder, Joining how) {
        const char* title = std::array{"Fuse", "Import segments", "Compare"}[static_cast<std::size_t>(how)];
        actions.push_back(
            {id, how == Joining::Labels ? "Segments#files" : "Layers#open", label, key,
             [=, &session] {
                 joinPaths(session,
                           (isFolder ? askForFolder(parent, session, title) : askForFiles(parent, session, title)),
                           {how});
             },
             nullptr, session.hasScene()});
    };
    const auto prior = [&session] {
        const Scene& scene = session.scene();
        return scene.isEmpty() ? nullptr : priorOf(*session.catalogue, *scene.mainLayer().displaySet);
    };
    actions.push_back({"compare-prior", "Layers#open", "Compare with the listed prior", "Shift+O",
                       [=, &session] { joinSeries(session, prior(), {Joining::Compared}); }, nullptr,
                       [=] { return prior() != nullptr; }});
    add("compare-folder", "Compare with a prior in a folder…", "Ctrl+D", true, Joining::Compared);
    add("compare-files", "Compare with files…", "Ctrl+Shift+D", false, Joining::Compared);
    add("fuse-folder", "Fuse a folder…", "", true, Joining::Fused);
    add("fuse-files", "Fuse files…", "Ctrl+U", false, Joining::Fused);
    add("open-labels", "Import a label map, SEG or RTSTRUCT…", "Ctrl+B", false, Joining::Labels);
    add("open-label-folder", "Import a folder of label maps…", "", true, Joining::Labels);
}

}  // namespace

std::vector<Action> fileActions(wxWindow* parent, Session& session) {
    const auto hasScene = session.hasScene();
    std::vector<Action> actions{
        {"open-folder", "File#open", "Open folder…", "Ctrl+Shift+O",
         [parent, &session] { openPaths(session, askForFolder(parent, session, "Open folder")); }},
        {"open-files", "File#open", "Open files…", "Ctrl+O",
         [parent, &session] { openPaths(session, askForFiles(parent, session, "Open files")); }},
        {"open-raw", "File#open", "Open raw data…", "",
         [parent, &session] {
             if (const auto path = askOpenPath(parent, "Choose raw data", "", lastFolderOf(session)))
                 askAboutRawFile(session, *path);
         }},
        {"clear-recent", "File/Recent#open", "Clear this list", "",
         [&session] { session.changeSettings([](Settings& s) { s.recentPaths.clear(); }); }, nullptr,
         [&session] { return !session.settings().recentPaths.empty(); }}};

    std::vector<PhantomInfo> samples = builtInPhantoms();
    if (std::error_code ignored; std::filesystem::exists(kPackagedMr, ignored))
        samples.push_back({kPackagedMr, "Real head MR (from mricron-data)"});
    for (const PhantomInfo& sample : samples) {
        actions.push_back({"sample-" + sample.path.filename().string(), "File/Samples#open", sample.description, "",
                           [&session, sample] { openPaths(session, {sample.path}); }});
    }

    actions.push_back({"open-beside", "File#beside", "Open in another 3D view…", "",
                       [parent, &session] {
                           joinPaths(session, askForFiles(parent, session, "Open a volume, or all files of a series"),
                                     {Joining::In3dView});
                       },
                       nullptr, hasScene});
    actions.push_back({"import-surface", "File#beside", "Import an STL surface…", "",
                       [parent, &session] {
                           if (const auto path = askOpenPath(parent, "Import a surface", "STL|*.stl;*.STL"))
                               loadSurface(session, *path);
                       },
                       nullptr, hasScene});
    addJoiningActions(parent, session, actions);
    return actions;
}

}  // namespace trivox::views
