#include <wx/choice.h>

#include "io/panorama_file.h"
#include "views/dialogs/file_dialogs.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

const auto cinematicIn = inProperty(&VolumeProperty::cinematic);

void openPanorama(wxWindow* parent, Session& session) {
    const auto path = askOpenPath(parent, "Open a panorama", "Radiance pictures (*.hdr)|*.hdr;*.HDR;*.pic");
    if (!path) return session.refreshSoon();
    session.tasks.start("panorama", [&session, path](Job& job) {
        return [&session, panorama = std::make_shared<const Panorama>(readPanorama(*path, job))] {
            session.document.apply("Environment", [&](Scene& scene) { cinematicIn(scene).panorama = panorama; });
        };
    });
}

void addEnvironment(const Column& column, Session& session) {
    constexpr int kFromFile = kEnvironmentNames.size();
    const auto environmentIn = inProperty(&VolumeProperty::rig, &LightingRig::environmentPreset);
    column.add("Environment",
               column.choice(
                   "environment", {"Softboxes", "Operating theatre", "Dusk", "Even", "From an .hdr file…"},
                   [=](const Scene& scene) {
                       return cinematicIn(scene).panorama ? kFromFile : static_cast<int>(environmentIn(scene));
                   },
                   [=, &session, parent = column.window()](int item) {
                       if (item == kFromFile) return openPanorama(parent, session);
                       session.document.apply("Environment", [&](Scene& scene) {
                           cinematicIn(scene).panorama = nullptr;
                           environmentIn(scene) = static_cast<EnvironmentPreset>(item);
                       });
                   }));
    column.addVolumeSlider("Brightness", "environment-power");
    column.addVolumeSlider("Turn", "environment-turn");
}

}  // namespace

void addRigRows(const Column& column, Session& session) {
    column.addVolumeSlider("Size, °", "light-size");
    column.addHeading("Surroundings");
    addEnvironment(column, session);
    column.addHeading("Scattering");
    column.addVolumeSlider("Surfaces", "surfaces");
    column.addVolumeSlider("Forwards", "anisotropy");
    column.addVolumeSlider("Bounces", "bounces");
    column.addHeading("Camera");
    column.addVolumeSlider("Blur", "aperture");
    column.add(rowOf({column.button("tool-focus", " Click to focus "), nullptr, column.label("Seed"),
                      column.volumeField("seed", "seed")}));
}

void addCinematicRows(const Column& column) {
    column.add("Exposure", column.volumeSlider("cinematic-exposure", "exposure"));
    column.add(rowOf(
        {column.label("Samples"), column.volumeField("samples", "samples"), nullptr, column.checkBox("denoise")}));
}

void addMaterialRows(const Column& column, TransferEditor& editor) {
    const auto add = [&](const char* text, double Material::*share) {
        column.add(text, column.slider(
                             text, 0, 1,
                             [&editor, share](const Scene&) {
                                 return editor.selectedPoint().value_or(TransferPoint{}).material.*share;
                             },
                             [&editor, share](double value) {
                                 editor.changeSelected([&](TransferPoint& point) { point.material.*share = value; });
                             }));
    };
    add("Roughness", &Material::roughness);
    add("Gloss", &Material::specular);
    add("Emission", &Material::emission);
    column.follow(column.window(), [&editor, rows = column.window()](const Scene&) {
        const auto part = editor.selection();
        rows->Enable(part && (part->kind == Part::Point || part->kind == Part::Widget));
    });
}

}  // namespace trivox::views
