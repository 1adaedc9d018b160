#include <wx/checklst.h>

#include "core/text.h"
#include "io/mesh_file.h"
#include "scene/model/segments.h"
#include "views/actions/export_actions.h"
#include "views/actions/opening.h"
#include "views/dialogs/file_dialogs.h"
#include "views/panels/panels.h"
#include "views/shell/workstation.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

/// Lists the surfaces; a tick shows one.
class SurfaceList final : public wxCheckListBox {
public:
    SurfaceList(wxWindow* parent, Workstation& workstation)
        : wxCheckListBox(parent, wxID_ANY, wxDefaultPosition, {-1, 110}, 0, nullptr, 0, wxDefaultValidator, "surfaces"),
          workstation_(workstation) {
        Bind(wxEVT_LISTBOX, [this](wxCommandEvent&) { workstation_.refreshSoon(); });
        Bind(wxEVT_CHECKLISTBOX, [this](wxCommandEvent& event) {
            workstation_.document.apply("Show surface", [&](Scene& scene) {
                scene.volumeLayer().surfaces.at(event.GetInt()).isShown = IsChecked(event.GetInt());
            });
        });
        workstation.onRefresh([this] { follow(); });
    }

    /// There must be one.
    template <class AnyScene>
    auto& chosenIn(AnyScene& scene) const {
        auto& surfaces = scene.volumeLayer().surfaces;
        return surfaces.at(std::min<std::size_t>(GetSelection(), surfaces.size() - 1));
    }

private:
    void follow() {
        const Scene& scene = workstation_.scene();
        if (scene.isEmpty() || listed_ == scene.volumeLayer().surfaces) return;
        const std::vector<Surface> before = std::exchange(listed_, scene.volumeLayer().surfaces);
        if (!std::ranges::equal(before, listed_, {}, &Surface::mesh, &Surface::mesh)) {
            Clear();
            for (const Surface& surface : listed_) Append(toWx(surface.name));
            SetSelection(static_cast<int>(listed_.size()) - 1);
        }
        for (std::size_t index = 0; index < listed_.size(); ++index) Check(index, listed_[index].isShown);
    }

    Workstation& workstation_;
    std::vector<Surface> listed_;
};

void exportSurface(wxWindow* parent, Workstation& workstation, const std::shared_ptr<const Mesh>& shown) {
    // The scene may change behind the dialog.
    const std::shared_ptr<const Mesh> mesh(shown, shown.get());
    const DisplaySetPtr source = workstation.scene().volumeLayer().displaySet;
    const auto path = askSurfacePath(parent, workstation);
    if (!path) return;
    workstation.tasks.start("", [&workstation, mesh, source, path = *path](Job& job) {
        writeMeshFile(path, *mesh, *source, job);
        return [&workstation, path] { workstation.setStatus("Saved " + printable(path.string())); };
    });
}

void addMaker(const Column& column, Workstation& workstation) {
    const auto recipe = std::make_shared<SurfaceRecipe>(SurfaceRecipe{0, kUsualSmoothingRounds, 1});
    const auto setter = [&workstation](const auto& change) {
        return [&workstation, change](double value) {
            change(value);
            workstation.refreshSoon();
        };
    };
    const auto level = [](auto& s) -> auto& { return s.volumeLayer().volumeProperty.isosurfaces.front().value; };
    const auto parts = std::make_shared<SurfaceParts>();
    column.addHeading("From what is not cut or clipped");
    column.add("Value",
               rowOf({nullptr, column.number("mesh-level", "Value of the first isosurface, which previews the mesh",
                                             -1e30, 1e30, level)}));
    column.add("Smoothing",
               column.slider(
                   "mesh-smoothing", 0, 100, [recipe](const Scene&) { return recipe->smoothingRounds; },
                   setter([recipe](double rounds) { recipe->smoothingRounds = static_cast<int>(rounds); })));
    column.add("Triangles, %", column.slider(
                                   "mesh-keep", 1, 100, [recipe](const Scene&) { return 100 * recipe->keptFraction; },
                                   setter([recipe](double percent) { recipe->keptFraction = percent / 100; })));
    const auto box = [&](const char* name, const char* text, bool SurfaceParts::*flag) {
        return column.checkBox(
            name, text, [=](const Scene&) { return (*parts).*flag; }, [=](bool isOn) { (*parts).*flag = isOn; });
    };
    column.add(rowOf({box("mesh-largest", "Largest part", &SurfaceParts::keepsLargest),
                      box("mesh-fill", "Fill cavities", &SurfaceParts::fillsCavities)}));
    const auto make = [=, &workstation](bool isOfSegment) {
        const Scene& scene = workstation.scene();
        const SurfaceParts shown = partsOnShow(scene);
        const SurfaceParts own{parts->keepsLargest, parts->fillsCavities, isOfSegment ? nullptr : shown.removed,
                               shown.clip};
        const auto segment = isOfSegment ? std::optional(*selectedSegmentOf(scene)) : std::nullopt;
        recipe->level = level(scene);
        addSurfaceSoon(workstation, [=, layer = scene.volumeLayer(), recipe = *recipe](Job& job) {
            return segment ? makeSurface(*layer.displaySet, *segment, own, recipe, job)
                           : makeSurface(*layer.displaySet, *layer.volume, own, recipe, job);
        });
    };
    wxControl* ofSegment = column.toggle("mesh-segment", " Of the segment ", {}, [=] { make(true); });
    column.follow(ofSegment, [=](const Scene& s) {
        ofSegment->Enable(selectedSegmentOf(s) != nullptr && s.editor.series == s.volumeLayer().displaySet);
    });
    column.add(rowOf({column.button("import-surface", " Import… "), nullptr, ofSegment,
                      column.toggle("make-mesh", " Make mesh ", {}, [=] { make(false); })}));
}

}  // namespace

wxWindow* createSurfacePanel(wxWindow* parent, Workstation& workstation) {
    const Column column = Column::pageFor3d(parent, workstation);
    Document& document = workstation.document;
    addMaker(column, workstation);

    const auto hasSurfaces = [](const Scene& scene) { return !scene.volumeLayer().surfaces.empty(); };
    const Column rows = column.addWhen(hasSurfaces);
    auto* list = new SurfaceList(rows.window(), workstation);
    const auto colour = [=](const Scene& scene) {
        return hasSurfaces(scene) ? list->chosenIn(scene).colour : Colour(1);
    };
    const auto remove = [list](Scene& scene) {
        Layer& layer = scene.volumeLayer();
        layer.surfaces.erase(layer.surfaces.begin() + (&list->chosenIn(scene) - layer.surfaces.data()));
        layer.showsVolume = layer.showsVolume || layer.surfaces.empty();
    };
    rows.addHeading("Meshes");
    rows.add(list);
    rows.add(rows.readout("mesh-figures", [=](const Scene& s) {
        return hasSurfaces(s) ? counted(list->chosenIn(s).mesh->triangles.size(), "triangle") : "";
    }));
    rows.add(rowOf(
        {rows.colour(
             "mesh-colour", colour,
             rows.setterOf<Colour>("Surface colour", [list](Scene& s) -> auto& { return list->chosenIn(s).colour; })),
         rows.toggle("export-mesh", " Export… ", {},
                     [=, &workstation] { exportSurface(list, workstation, list->chosenIn(workstation.scene()).mesh); }),
         nullptr,
         rows.iconButton("delete", "Remove this mesh", [=, &document] { document.apply("Remove surface", remove); })}));
    rows.add(
        "Opacity",
        rows.slider(
            "mesh-opacity", 0, 1, [=](const Scene& s) { return hasSurfaces(s) ? list->chosenIn(s).opacity : 1; },
            rows.setterOf<double>("Surface opacity", [list](Scene& s) -> auto& { return list->chosenIn(s).opacity; })));
    rows.add(rows.checkBox("show-volume", "Show the volume too"));
    return column.window();
}

}  // namespace trivox::views
