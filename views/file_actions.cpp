#include "views/file_actions.h"

#include "io/phantom.h"
#include "scene/volume_views.h"
#include "views/file_dialogs.h"
#include "views/opening.h"
#include "workflows/hanging.h"

namespace trivox::views {
namespace {

/// Debian's mricron-data: an average of 27 T1 scans of one head (Holmes et al., 1998).
constexpr const char* kPackagedMr = "/usr/share/mricron/templates/ch2.nii.gz";

void addJoiningActions(wxWindow* parent, Workstation& workstation, std::vector<Action>& actions) {
    const auto add = [&](const char* id, const char* label, const char* key, bool isFolder, Joining how) {
        const char* title = std::array{"Fuse", "Add a label map", "Compare"}[static_cast<std::size_t>(how)];
        actions.push_back({id, "Layers#open", label, key,
                           [=, &workstation] {
                               joinPaths(workstation,
                                         (isFolder ? askForFolder(parent, workstation, title)
                                                   : askForFiles(parent, workstation, title)),
                                         how);
                           },
                           nullptr, workstation.hasScene()});
    };
    const auto prior = [&workstation] {
        const Scene& scene = workstation.document.scene();
        return scene.isEmpty() ? nullptr : priorOf(*workstation.catalogue, *scene.layerOf(0).displaySet);
    };
    actions.push_back({"compare-prior", "Layers#open", "Compare with the listed prior", "Shift+O",
                       [=, &workstation] { joinSeries(workstation, prior(), Joining::Compared); }, nullptr,
                       [=] { return prior() != nullptr; }});
    add("compare-folder", "Compare with a prior in a folder…", "Ctrl+D", true, Joining::Compared);
    add("compare-files", "Compare with files…", "Ctrl+Shift+D", false, Joining::Compared);
    add("fuse-folder", "Fuse a folder…", "", true, Joining::Fused);
    add("fuse-files", "Fuse files…", "Ctrl+U", false, Joining::Fused);
    add("open-labels", "Add a label map…", "Ctrl+B", false, Joining::Labels);
}

}  // namespace

std::vector<Action> fileActions(wxWindow* parent, Workstation& workstation) {
    const auto hasScene = workstation.hasScene();
    std::vector<Action> actions{
        {"open-folder", "File#open", "Open folder…", "Ctrl+Shift+O",
         [parent, &workstation] { openPaths(workstation, askForFolder(parent, workstation, "Open folder")); }},
        {"open-files", "File#open", "Open files…", "Ctrl+O",
         [parent, &workstation] { openPaths(workstation, askForFiles(parent, workstation, "Open files")); }},
        {"open-raw", "File#open", "Open raw data…", "",
         [parent, &workstation] {
             if (const auto path = askOpenPath(parent, "Choose raw data", "", lastFolderOf(workstation)))
                 askAboutRawFile(workstation, *path);
         }},
        {"clear-recent", "File/Recent#open", "Clear this list", "",
         [&workstation] { workstation.changeSettings([](Settings& s) { s.recentPaths.clear(); }); }, nullptr,
         [&workstation] { return !workstation.settings().recentPaths.empty(); }}};

    std::vector<PhantomInfo> samples = builtInPhantoms();
    if (std::error_code ignored; std::filesystem::exists(kPackagedMr, ignored))
        samples.push_back({kPackagedMr, "Real head MR (from mricron-data)"});
    for (const PhantomInfo& sample : samples) {
        actions.push_back({"sample-" + sample.path.filename().string(), "File/Samples#open", sample.description, "",
                           [&workstation, sample] { openPaths(workstation, {sample.path}); }});
    }

    actions.push_back(
        {"open-beside", "File#beside", "Open in another 3D view…", "",
         [parent, &workstation] {
             joinPaths(workstation, askForFiles(parent, workstation, "Open a volume, or all files of a series"),
                       Joining::In3dView);
         },
         nullptr,
         [=, &workstation] { return hasScene() && volumeViewCount(workstation.document.scene()) < kMaxVolumeViews; }});
    actions.push_back({"import-surface", "File#beside", "Import an STL surface…", "",
                       [parent, &workstation] {
                           if (const auto path = askOpenPath(parent, "Import a surface", "STL|*.stl;*.STL"))
                               loadSurface(workstation, *path);
                       },
                       nullptr, hasScene});
    addJoiningActions(parent, workstation, actions);
    return actions;
}

}  // namespace trivox::views
