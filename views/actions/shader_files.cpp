#include "views/actions/shader_files.h"

#include <wx/fswatcher.h>
#include <wx/timer.h>

#include <set>

#include "core/files.h"
#include "core/text.h"
#include "scene/model/series.h"
#include "views/dialogs/file_dialogs.h"
#include "views/widgets/wx_support.h"

namespace trivox::views {
namespace {

void list(Session& session, const ShaderPtr& shader) {
    const auto listed = std::ranges::find(session.shaders, shader->path, &CustomShader::path);
    if (listed == session.shaders.end()) {
        session.shaders.push_back(shader);
    } else if ((*listed)->source != shader->source) {
        *listed = shader;
    }
    session.refreshSoon();
}

/// An unseen window, so that its parent owns it.
class ShaderWatcher final : public wxWindow {
public:
    ShaderWatcher(wxWindow* parent, Session& session) : session_(session) {
        Hide();
        Create(parent, wxID_ANY);
        session.shaders = exampleShaders();
        // An editor saves in several steps.
        Bind(wxEVT_FSWATCHER, [this](wxFileSystemWatcherEvent&) { settle_.StartOnce(80); });
        Bind(wxEVT_TIMER, [this](wxTimerEvent&) { reload(); });
        session.onRefresh([this] { watchFolders(); });
        reload();
    }

private:
    /// Folders and not files, since many editors replace a file in order to save it.
    void watchFolders() {
        const Scene& scene = session_.scene();
        if (scene.isEmpty() || scene.volumeLayer().volumeProperty.mode != RenderMode::Custom) return;
        std::set<Path> folders{userShaderFolder()};
        for (const ShaderPtr& shader : session_.shaders) folders.insert(shader->path.parent_path());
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
        for (const ShaderPtr& shader : session_.shaders) paths.push_back(shader->path);
        for (const Path& path : paths) {
            if (std::error_code ignored; path.is_absolute() && std::filesystem::exists(path, ignored))
                session_.attempt([&] { list(session_, readShader(path)); });
        }
        session_.document.apply("Reload shader", [&](Scene& scene) {
            forEachLayer(scene, [this](Layer& layer) {
                renew(layer.volumeProperty);
                if (layer.lens.presentation) renew(*layer.lens.presentation);
            });
        });
    }

    void renew(VolumeProperty& presentation) const {
        for (const ShaderPtr& shader : session_.shaders) {
            if (presentation.shader && presentation.shader->path == shader->path &&
                presentation.shader->source != shader->source)
                presentation.shader = shader;
        }
    }

    Session& session_;
    wxTimer settle_{this};
    std::optional<wxFileSystemWatcher> watcher_;
    std::set<Path> watched_;
};

}  // namespace

std::vector<Action> shaderActions(wxWindow* parent, Session& session) {
    const auto hasScene = session.hasScene();
    const auto presentation = [&session]() -> auto& { return session.scene().volumeLayer().volumeProperty; };
    const auto isCustom = [=] { return hasScene() && presentation().mode == RenderMode::Custom; };
    return {{"mode-custom", "3D/Mode#mode", infoOf(RenderMode::Custom).label, "",
             [=, &session] {
                 chooseShader(session, presentation().shader ? presentation().shader : session.shaders.back());
             },
             isCustom, hasScene},
            {"load-shader", "3D#shaders", "Open a shader…", "",
             [parent, &session] {
                 if (const auto path = askOpenPath(parent, "Open a shader", "GLSL|*.glsl"))
                     chooseShader(session, readShader(*path));
             },
             nullptr, hasScene},
            {"copy-shader", "3D#shaders", "Copy the shader into your folder, to edit it", "",
             [=, &session] {
                 chooseShader(session, copyToUserFolder(*presentation().shader));
                 session.notify(Notice::Kind::Warning, "Edit " + printable(presentation().shader->path.string()) +
                                                           "; the picture follows each save.");
             },
             nullptr, isCustom}};
}

void chooseShader(Session& session, const ShaderPtr& shader) {
    list(session, shader);
    session.document.apply("Choose shader", [&](Scene& scene) { useShader(scene.volumeLayer(), shader); });
}

void watchShaders(wxWindow* parent, Session& session) {
    new ShaderWatcher(parent, session);
}

}  // namespace trivox::views
