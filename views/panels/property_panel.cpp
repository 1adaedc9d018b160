#include <fmt/core.h>
#include <wx/choice.h>

#include "interaction/edits/clip_edits.h"
#include "scene/presentation/defaults.h"
#include "views/actions/shader_files.h"
#include "views/panels/panels.h"
#include "views/shell/workstation.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

const VolumeProperty& propertyOf(const Scene& scene) {
    return scene.volumeLayer().volumeProperty;
}

Form::Getter<bool> isMode(RenderMode mode) {
    return [mode](const Scene& scene) { return propertyOf(scene).mode == mode; };
}

Form::Getter<bool> uses(ModeInfo::Uses part) {
    return [part](const Scene& scene) { return propertyOf(scene).info().uses(part); };
}

Window valueRange(const Scene& scene) {
    const Histogram& histogram = scene.volumeLayer().volume->histogram();
    return Window::between(histogram.percentile(0.005), histogram.foregroundPercentile(0.9995));
}

void addModes(const Column& column) {
    auto* icons = new wxGridSizer(7, 2, 2);
    for (const ModeInfo& mode : kModes) icons->Add(column.iconToggle(fmt::format("mode-{}", mode.id)), 0, wxEXPAND);
    column.add(icons);
    wxControl* name = column.readout("mode-name", [](const Scene& scene) { return propertyOf(scene).info().label; });
    name->SetFont(name->GetFont().Bold());
    column.add(name);
}

void addShaderChoice(const Column& rows, Workstation& workstation) {
    const auto isInUse = [](const Scene& scene, const ShaderPtr& shader) {
        return propertyOf(scene).shader && shader->path == propertyOf(scene).shader->path;
    };
    wxChoice* choice = rows.choice(
        "shader", {},
        [&workstation, isInUse](const Scene& scene) {
            const auto found =
                std::ranges::find_if(workstation.shaders, [&](const ShaderPtr& s) { return isInUse(scene, s); });
            return found == workstation.shaders.end() ? -1 : static_cast<int>(found - workstation.shaders.begin());
        },
        [&workstation](int item) { chooseShader(workstation, workstation.shaders.at(item)); });
    workstation.onRefresh([choice, &workstation, listed = std::vector<ShaderPtr>()]() mutable {
        if (std::exchange(listed, workstation.shaders) == workstation.shaders) return;
        std::vector<std::string> names;
        names.reserve(listed.size());
        for (const ShaderPtr& shader : listed)
            names.push_back(shader->path.stem().string() + (shader->path.is_absolute() ? "" : " (example)"));
        setItems(choice, names);
        workstation.refreshSoon();
    });
    choice->SetMinSize({150, -1});
    rows.add(rowOf({choice, nullptr, rows.button("copy-shader", "Copy"), rows.button("load-shader", "Open…")}));
}

void addModeControls(const Column& column, Workstation& workstation) {
    const auto addValueSlider = [](const Column& rows, const std::string& text, const auto& field) {
        rows.add(text, rows.slider(text, valueRange, -1e30, 1e30, field, rows.setterOf<double>(text, field)));
    };
    addShaderChoice(column.addWhen(isMode(RenderMode::Custom)), workstation);
    addCinematicRows(column.addWhen(isMode(RenderMode::Cinematic)));
    column.addWhen(isMode(RenderMode::Mida)).addVolumeSlider("DVR to MIP", "mida");

    const Column window = column.addWhen(uses(ModeInfo::Window));
    const auto isInverted = inProperty(&VolumeProperty::isProjectionInverted);
    wxControl* invert =
        window.checkBox("mip-invert", "Invert", isInverted, window.setterOf<bool>("Invert", isInverted));
    window.follow(invert, [invert](const Scene& scene) { invert->Enable(propertyOf(scene).info().isProjection()); });
    window.add(rowOf({window.label("W"),
                      window.number("mip-width", "3D window width", 1e-12, 1e12,
                                    inProperty(&VolumeProperty::projectionWindow, &Window::width)),
                      window.label(" L"),
                      window.number("mip-level", "3D window level", -1e12, 1e12,
                                    inProperty(&VolumeProperty::projectionWindow, &Window::level)),
                      nullptr, invert}));
    const Column thresholded = column.addWhen(uses(ModeInfo::Threshold));
    thresholded.add("Threshold", thresholded.volumeSlider("Threshold", "threshold", valueRange));
    const Column xray = column.addWhen(isMode(RenderMode::Xray));
    xray.add("Absorption",
             xray.volumeSlider("Absorption", "density", [](const Scene&) { return Window::between(0, 4); }));
    const auto cropAir = [&document = workstation.document] { document.apply("Crop box", cropToSlab); };
    const Column airy = column.addWhen([](const Scene& scene) {
        return propertyOf(scene).mode == RenderMode::Minip && scene.volumeLayer().clipping == Clipping{};
    });
    airy.add(rowOf(
        {airy.hint("Outside air hides the rest."), nullptr, airy.toggle("crop-air", " Crop to a slab ", {}, cropAir)}));

    const Column band = column.addWhen(isMode(RenderMode::Band));
    addValueSlider(band, "Middle", inProperty(&VolumeProperty::band, &Band::opaque, &Window::level));
    const auto width = inProperty(&VolumeProperty::band, &Band::opaque, &Window::width);
    const auto widths = [](const Scene& scene) {
        return Window::between(valueRange(scene).width / 200, valueRange(scene).width);
    };
    band.add("Range", band.slider("Range", widths, 1e-12, 1e30, width, band.setterOf<double>("Range", width)));

    const Column surfaces = column.addWhen(uses(ModeInfo::Isosurfaces));
    addValueSlider(surfaces, "Surface at", [&editor = workstation.transferEditor](auto& scene) -> auto& {
        const auto part = editor.selection();
        return scene.volumeLayer()
            .volumeProperty.isosurfaces.at(part && part->kind == Part::Isosurface ? part->index : 0)
            .value;
    });
}

}  // namespace

wxWindow* createPropertyPanel(wxWindow* parent, Workstation& workstation) {
    const Column column = Column::pageFor3d(parent, workstation);
    addModes(column);
    addModeControls(column, workstation);
    const auto showsAll = std::make_shared<bool>();
    column.add(createPresetGallery(column.window(), workstation, showsAll), 1);
    wxControl* all = column.toggle(
        "all-presets", " All ", [=](const Scene&) { return *showsAll; }, [=] { *showsAll = !*showsAll; });
    all->SetToolTip("Also the presets for other modalities");
    column.add(rowOf({all, column.iconButton("keep-preset"), nullptr, column.button("load-preset", " Import… "),
                      column.button("save-preset", " Export… "), createFloatButton(column, workstation)},
                     2));
    addEditorRows(column, workstation);
    return column.window();
}

}  // namespace trivox::views
