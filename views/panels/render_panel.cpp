#include <wx/choice.h>

#include "scene/presentation/defaults.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

void addCamera(const Column& column, Document& document) {
    column.addHeading("Camera");
    auto* sides = new wxGridSizer(3, 4, 4);
    for (const auto& [id, text] : {std::pair{"from-anterior", "Anterior"},
                                   {"from-left", "Left"},
                                   {"from-head", "Head"},
                                   {"from-posterior", "Posterior"},
                                   {"from-right", "Right"},
                                   {"from-feet", "Feet"}}) {
        sides->Add(column.button(id, text), 0, wxEXPAND);
    }
    column.add(sides);
    column.add(rowOf({column.checkBox("orthographic"), nullptr, column.button("fly", " Fly through ")}));
    const auto setFov = [&document](double degrees) {
        document.apply("Field of view", [&](Scene& s) {
            Camera& camera = s.volumeView().camera;
            s.volumeView().beforeFlight ? void(camera.fovDegrees = degrees) : void(camera = camera.withFov(degrees));
        });
    };
    column.add("Field of view",
               column.slider(
                   "fov", 10, 110, [](const Scene& s) { return s.volumeView().camera.fovDegrees; }, setFov));
}

void addQuality(const Column& rows, Document& document) {
    const auto step = inProperty(&VolumeProperty::stepMm);
    const auto scaleStep = [&](const char* icon, const char* tooltip, double factor) {
        return rows.iconButton(
            icon, tooltip,
            [&document, step, factor] { document.apply("Step length", [&](Scene& s) { step(s) *= factor; }); },
            [&document, step, factor] {
                const double relative = step(document.scene()) / defaultStepMm(document.scene().volumeLayer().grid());
                return factor < 1 ? relative > 0.1 : relative < 10;
            });
    };
    rows.add("Step, mm", rowOf({nullptr, scaleStep("halve", "Halve the step: finer and slower", 0.5),
                                scaleStep("double", "Double the step: coarser and faster", 2),
                                rows.volumeField("step", "step-mm")}));
    rows.add(rows.checkBox("jitter", "Jitter, against banding"));

    const auto addChoice = [&](const std::string& text, const std::vector<std::string>& items, auto... members) {
        rows.add(text, rows.choice(text, items, text, inProperty(&VolumeProperty::sampling, members...)));
    };
    // Typed, since each change may filter the whole volume.
    const auto addVoxels = [](const Column& shown, const std::string& text, const char* numberId) {
        shown.add(rowOf({nullptr, shown.label(text), shown.volumeField(text, numberId)}));
    };
    const auto sampling = inProperty(&VolumeProperty::sampling);
    addChoice("Interpolation", {"Nearest", "Trilinear", "Tricubic"}, &Sampling::interpolation);
    addChoice("Classification", {"After interpolation", "Before interpolation", "Pre-integrated"},
              &Sampling::classification);
    addChoice("Gradient", {"Central differences", "Sobel", "Gaussian"}, &Sampling::gradient);
    addVoxels(rows.addWhen([=](const Scene& s) { return sampling(s).gradient != GradientMethod::Sobel; }),
              "Reach, voxels", "gradient-voxels");
    addChoice("Pre-filter", {"None", "Gaussian", "Median"}, &Sampling::filter, &Filter::kind);
    addVoxels(rows.addWhen([=](const Scene& s) { return sampling(s).filter.kind == Filter::Kind::Gaussian; }),
              "Sigma, voxels", "filter-voxels");
    addChoice("Technique", {"Ray casting", "Two-pass (OpenGL)", "Object slices (OpenGL)", "View slices (OpenGL)"},
              &Sampling::technique);
    const Column unsliced = rows.addWhen(
        [=](const Scene& s) { return s.volumeLayer().volumeProperty.technique() != sampling(s).technique; });
    unsliced.add(unsliced.hint("This mode cannot be sliced, so it is ray cast."));
}

}  // namespace

wxWindow* createRenderPanel(wxWindow* parent, Session& session) {
    const Column column = Column::pageFor3d(parent, session);
    addCamera(column, session.document);

    column.addHeading("3D views side by side");
    column.add(rowOf({column.button("add-view", " Add "), column.button("open-beside", " Other volume… "),
                      column.button("close-view", " Close ")}));
    column.add(column.checkBox("link-cameras"));

    column.addHeading("Scene");
    column.add(column.checkBox("slice-planes"));
    column.add(column.checkBox("show-crosshair"));
    column.addColour("Background", [](auto& s) -> auto& { return s.volumeView().background; });

    addQuality(column.addFold("Quality"), session.document);
    const Column tone = column.addFold("Post-processing");
    tone.addVolumeSlider("Exposure", "exposure");
    tone.addVolumeSlider("White, K", "white-balance");
    tone.addVolumeSlider("Gamma", "gamma");
    return column.window();
}

}  // namespace trivox::views
