#include <wx/choice.h>

#include <span>

#include "interaction/edits/clip_edits.h"
#include "interaction/edits/property_edits.h"
#include "interaction/overlays/clip_handles.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

ClipPlane planeOf(const Scene& scene, std::size_t index) {
    const std::vector<ClipPlane>& planes = scene.volumeLayer().clipping.planes;
    return index < planes.size() ? planes[index] : ClipPlane{};
}

wxSizer* planeRow(const Form& form, Session& session, std::size_t index) {
    const std::string name = "plane" + std::to_string(index + 1);
    const auto edit = [&document = session.document, index](const char* label, const SceneEdit& command) {
        if (index < document.scene().volumeLayer().clipping.planes.size()) document.apply(label, command);
    };
    wxControl* swatch = form.label("●");
    swatch->SetForegroundColour(toWx(clipPlaneColour(index)));
    wxControl* isOn = form.checkBox(
        name + "-on", std::to_string(index + 1), [index](const Scene& s) { return planeOf(s, index).isOn; },
        [=](bool on) {
            edit("Switch clip plane", [&](Scene& s) { s.volumeLayer().clipping.planes[index].isOn = on; });
        });
    wxChoice* tie = form.choice(
        name + "-tie", {"Free", "Follows axial", "Follows coronal", "Follows sagittal"},
        [index](const Scene& s) {
            const auto view = planeOf(s, index).tiedPlane;
            return view ? static_cast<int>(*view) + 1 : 0;
        },
        [=](int item) {
            edit("Tie clip plane", [&](Scene& s) {
                tieClipPlane(s, index, item == 0 ? std::nullopt : std::optional(static_cast<Orientation>(item - 1)));
            });
        });
    return rowOf({swatch, isOn, tie, nullptr,
                  form.iconButton("flip", "Keep the other side",
                                  [=] { edit("Flip clip plane", [&](Scene& s) { flipClipPlane(s, index); }); }),
                  form.iconButton("delete", "Remove this plane",
                                  [=] { edit("Remove clip plane", [&](Scene& s) { removeClipPlane(s, index); }); })});
}

/// The layer's own look, then the modes, then the presets.
wxChoice* lensChoice(const Column& rows, Session& session) {
    const auto names = [&session] {
        std::vector<std::string> items{"The same rendering"};
        for (const ModeInfo& mode : std::span(kModes).first(kBuiltInModes)) items.emplace_back(mode.label);
        for (const Preset& preset : *session.presets) items.push_back(preset.name);
        return items;
    };
    wxChoice* choice = rows.choice(
        "lens-look", names(),
        [names](const Scene& scene) {
            const Lens& lens = scene.volumeLayer().lens;
            if (!lens.presentation) return 0;
            const std::vector<std::string> items = names();
            const auto found = std::ranges::find(items, lens.propertyName);
            return found == items.end() ? -1 : static_cast<int>(found - items.begin());
        },
        [&session](std::size_t item) {
            session.document.apply("Lens", [&](Scene& scene) {
                Layer& layer = scene.volumeLayer();
                // Another look is chosen in order to see through, and not to cut.
                if (layer.lens.presentation.has_value() == (item == 0)) layer.lens.cutsAway = item == 0;
                if (item == 0) return layer.lens.presentation.reset();
                item <= kBuiltInModes ? showInLens(layer, kModes[item - 1].mode)
                                      : showInLens(layer, session.presets->at(item - 1 - kBuiltInModes));
            });
        });
    session.onRefresh([=, &session, listed = session.presets]() mutable {
        if (std::exchange(listed, session.presets) == session.presets) return;
        setItems(choice, names());
        session.refreshSoon();
    });
    return choice;
}

void addLens(const Column& column, Session& session) {
    column.addHeading("Lens");
    column.add(column.checkBox("lens"));
    const Column rows = column.addWhen([](const Scene& scene) { return scene.volumeLayer().lens.isOn; });
    const auto cuts = [](auto& s) -> auto& { return s.volumeLayer().lens.cutsAway; };
    rows.add("It shows", lensChoice(rows, session));
    rows.add(rows.checkBox("lens-cuts", "Cut away what is before its centre", cuts, rows.setterOf<bool>("Lens", cuts)));
    rows.add(rowOf(
        {rows.button("lens-to-crosshair", " To the crosshair "), rows.button("swap-lens", " Swap inside and out ")}));
    rows.add(rows.hint("Drag the lens to move it, and its dot to size it. The wheel over it cuts deeper."));
}

}  // namespace

wxWindow* createClipPanel(wxWindow* parent, Session& session) {
    const Column column = Column::pageFor3d(parent, session);
    column.addHeading("Cut away");
    column.add(rowOf({column.iconToggle("tool-cut-inside"), column.iconToggle("tool-cut-outside"),
                      column.iconToggle("tool-remove-structure"), column.iconToggle("tool-keep-structure"), nullptr,
                      column.button("remove-table", " CT table "), column.button("restore-cuts", " Restore ")}));
    column.addHeading("Box");
    column.add(rowOf({column.checkBox("crop"), nullptr, column.button("reset-crop", " Reset ")}));
    column.addHeading("Planes");
    column.add(rowOf({column.checkBox("wedge"), nullptr, column.button("add-clip-plane", " Add plane ")}));
    for (std::size_t index = 0; index < kMaxClipPlanes; ++index) {
        const Column row =
            column.addWhen([index](const Scene& s) { return index < s.volumeLayer().clipping.planes.size(); });
        row.add(planeRow(row, session, index));
    }
    column.add(column.checkBox("cut-faces"));
    column.add(rowOf({column.checkBox("clip-handles"), nullptr, column.button("clear-clipping", " Remove all ")}));
    column.add(
        column.hint("Drag a coloured dot, in any view, to move a face or a plane. Drag a white dot to turn its plane; "
                    "it points to the side that stays."));
    addLens(column, session);
    return column.window();
}

}  // namespace trivox::views
