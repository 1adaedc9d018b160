#include <wx/choice.h>

#include "io/panorama_file.h"
#include "views/column.h"
#include "views/file_dialogs.h"
#include "views/panels.h"

namespace trivox::views {
namespace {

const auto cinematicIn = inLook(&VolumeLook::cinematic);

void openPanorama(wxWindow* parent, Workstation& workstation) {
    const auto path = askOpenPath(parent, "Open a panorama", "Radiance pictures (*.hdr)|*.hdr;*.HDR;*.pic");
    if (!path) return workstation.refreshSoon();
    workstation.tasks.start("panorama", [&workstation, path](Job& job) {
        return [&workstation, panorama = std::make_shared<const Panorama>(readPanorama(*path, job))] {
            workstation.document.apply("Environment", [&](Scene& scene) { cinematicIn(scene).panorama = panorama; });
        };
    });
}

void addStageSlider(const Column& column, const std::string& text, double Stage::*member) {
    const StageNumber& number = *std::ranges::find(kStageNumbers, member, &StageNumber::member);
    column.addSlider(text, number.lowest, number.highest, inLook(&VolumeLook::stage, member));
}

void addEnvironment(const Column& column, Workstation& workstation) {
    constexpr int kFromFile = kStudioNames.size();
    const auto studioIn = inLook(&VolumeLook::stage, &Stage::studio);
    column.add("Environment",
               column.choice(
                   "environment", {"Softboxes", "Operating theatre", "Dusk", "Even", "From an .hdr file…"},
                   [=](const Scene& scene) {
                       return cinematicIn(scene).panorama ? kFromFile : static_cast<int>(studioIn(scene));
                   },
                   [=, &workstation, parent = column.window()](int item) {
                       if (item == kFromFile) return openPanorama(parent, workstation);
                       workstation.document.apply("Environment", [&](Scene& scene) {
                           cinematicIn(scene).panorama = nullptr;
                           studioIn(scene) = static_cast<Studio>(item);
                       });
                   }));
    addStageSlider(column, "Brightness", &Stage::skyIntensity);
    addStageSlider(column, "Turn", &Stage::skyTurnDegrees);
}

}  // namespace

void addStageRows(const Column& column, Workstation& workstation) {
    addStageSlider(column, "Size, °", &Stage::lightDegrees);
    column.addHeading("Surroundings");
    addEnvironment(column, workstation);
    column.addHeading("Scattering");
    addStageSlider(column, "Surfaces", &Stage::surfaces);
    addStageSlider(column, "Forwards", &Stage::anisotropy);
    column.addSlider("Bounces", 1, Stage::kMostBounces, inLook(&VolumeLook::stage, &Stage::bounces));
    column.addHeading("Camera");
    column.addSlider("Blur", 0, 1, inLook(&VolumeLook::cinematic, &Cinematic::aperture));
    column.add(rowOf({column.button("tool-focus", " Click to focus "), nullptr, column.label("Seed"),
                      column.number("seed", "Another seed gives other noise", 0, std::numeric_limits<int>::max(),
                                    inLook(&VolumeLook::cinematic, &Cinematic::seed))}));
}

void addCinematicRows(const Column& column) {
    const auto exposure = inLook(&VolumeLook::tone, &Tone::exposureStops);
    column.add("Exposure",
               column.slider("cinematic-exposure", -4, 4, exposure, column.setterOf<double>("Exposure", exposure)));
    column.add(rowOf({column.label("Samples"),
                      column.number("samples", "Paths per pixel", 1, Cinematic::kMostSamples,
                                    inLook(&VolumeLook::cinematic, &Cinematic::samples)),
                      nullptr, column.checkBox("denoise")}));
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
