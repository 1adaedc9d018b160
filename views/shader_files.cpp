#include "views/shader_files.h"

#include <wx/fswatcher.h>
#include <wx/timer.h>

#include <set>

#include "core/files.h"
#include "core/text.h"
#include "views/file_dialogs.h"
#include "views/wx_support.h"

namespace trivox::views {
namespace {

void list(Workstation& workstation, const ShaderPtr& shader) {
    const auto listed = std::ranges::find(workstation.shaders, shader->path, &CustomShader::path);
    if (listed == workstation.shaders.end()) {
        workstation.shaders.push_back(shader);
    } else if ((*listed)->source != shader->source) {
        *listed = shader;
    }
    workstation.refreshSoon();
}

/// An unseen window, so that its parent owns it.
class ShaderWatcher final : public wxWindow {
public:
    ShaderWatcher(wxWindow* parent, Workstation& workstation) : workstation_(workstation) {
        Hide();
        Create(parent, wxID_ANY);
        workstation.shaders = exampleShaders();
        // An editor saves in several steps.
        Bind(wxEVT_FSWATCHER, [this](wxFileSystemWatcherEvent&) { settle_.StartOnce(80); });
        Bind(wxEVT_TIMER, [this](wxTimerEvent&) { reload(); });
        workstation.onRefresh([this] { watchFolders(); });
        reload();
    }

private:
    /// Folders and not files, since many editors replace a file in order to save it.
    void watchFolders() {
        const Scene& scene = workstation_.document.scene();
        if (scene.isEmpty() || scene.volumeLayer().volumeLook.mode != RenderMode::Custom) return;
        std::set<Path> folders{userShaderFolder()};
        for (const ShaderPtr& shader : workstation_.shaders) folders.insert(shader->path.parent_path());
        for (const Path& folder : folders) {
            if (std::error_code ignored; watched_.contains(folder) || !std::filesystem::is_directory(folder, ignored))
                continue;
            if (!watcher_) watcher_.emplace().SetOwner(this);
            watcher_->Add(wxFileName::DirName(wxString(folder.c_str(), *wxConvFileName)),
                          wxFSW_EVENT_CREATE | wxFSW_EVENT_MODIFY | wxFSW_EVENT_RENAME | wxFSW_EVENT_DELETE);
            watched_.insert(folder);
            settle_.StartOnce(1);
        }
    }

    void reload() {
        std::vector<Path> paths = filesEndingIn(userShaderFolder(), ".glsl");
        for (const ShaderPtr& shader : workstation_.shaders) paths.push_back(shader->path);
        for (const Path& path : paths) {
            if (std::error_code ignored; path.is_absolute() && std::filesystem::exists(path, ignored))
                workstation_.attempt([&] { list(workstation_, readShader(path)); });
        }
        workstation_.document.apply("Reload shader", [&](Scene& scene) {
            for (Layer& layer : scene.layers) {
                renew(layer.volumeLook);
                if (layer.lens.look) renew(*layer.lens.look);
            }
        });
    }

    void renew(VolumeLook& look) const {
        for (const ShaderPtr& shader : workstation_.shaders) {
            if (look.shader && look.shader->path == shader->path && look.shader->source != shader->source)
                look.shader = shader;
        }
    }

    Workstation& workstation_;
    wxTimer settle_{this};
    std::optional<wxFileSystemWatcher> watcher_;
    std::set<Path> watched_;
};

}  // namespace

std::vector<Action> shaderActions(wxWindow* parent, Workstation& workstation) {
    const auto hasScene = workstation.hasScene();
    const auto look = [&workstation]() -> auto& { return workstation.document.scene().volumeLayer().volumeLook; };
    const auto isCustom = [=] { return hasScene() && look().mode == RenderMode::Custom; };
    return {
        {"mode-custom", "3D/Mode#mode", infoOf(RenderMode::Custom).label, "",
         [=, &workstation] { chooseShader(workstation, look().shader ? look().shader : workstation.shaders.back()); },
         isCustom, hasScene},
        {"load-shader", "3D#shaders", "Open a shader…", "",
         [parent, &workstation] {
             if (const auto path = askOpenPath(parent, "Open a shader", "GLSL|*.glsl"))
                 chooseShader(workstation, readShader(*path));
         },
         nullptr, hasScene},
        {"copy-shader", "3D#shaders", "Copy the shader into your folder, to edit it", "",
         [=, &workstation] {
             chooseShader(workstation, copyToUserFolder(*look().shader));
             workstation.notify(Notice::Kind::Warning,
                                "Edit " + printable(look().shader->path.string()) + "; the picture follows each save.");
         },
         nullptr, isCustom}};
}

void chooseShader(Workstation& workstation, const ShaderPtr& shader) {
    list(workstation, shader);
    workstation.document.apply("Choose shader", [&](Scene& scene) { useShader(scene.volumeLayer(), shader); });
}

void watchShaders(wxWindow* parent, Workstation& workstation) {
    new ShaderWatcher(parent, workstation);
}

}  // namespace trivox::views
