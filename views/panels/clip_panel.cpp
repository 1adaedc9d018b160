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

/// Three fields, which hand over all three numbers.
wxSizer* tripleRow(const Form& form, const std::string& name, const std::array<const char*, 3>& tooltips, double lowest,
                   double highest, Session& session, const Form::Getter<Vec3>& get, const Form::Setter<Vec3>& set) {
    const auto field = [&](int axis) {
        wxControl* control = form.number(
            name + "-" + "xyz"[axis], tooltips[axis], lowest, highest,
            [=](const Scene& s) { return std::round(get(s)[axis] * 100) / 100 + 0.0; },
            [=, &session](double value) {
                Vec3 all = get(session.scene());
                all[axis] = value;
                set(all);
            });
        control->SetMinSize({66, -1});
        return control;
    };
    return rowOf({field(0), field(1), field(2)}, 2);
}

void addBoxNumbers(const Column& column, Session& session) {
    const Column rows = column.addWhen([](const Scene& s) { return s.volumeLayer().clipping.isCropped; });
    const auto numbersOf = [](const Scene& s) {
        const Layer& layer = s.volumeLayer();
        const CropBox& box = layer.clipping.cropBox;
        return std::array{box.centreIn(layer.grid()).vec(), box.sizeMmIn(layer.grid()), box.turnDegrees};
    };
    const auto add = [&](std::size_t row, const char* text, const char* name, double lowest, double highest,
                         const std::array<const char*, 3>& tooltips) {
        rows.add(text,
                 tripleRow(
                     rows, name, tooltips, lowest, highest, session, [=](const Scene& s) { return numbersOf(s)[row]; },
                     [=, &session](const Vec3& numbers) {
                         std::array all = numbersOf(session.scene());
                         all[row] = numbers;
                         session.run("crop-box",
                                     {PatientPoint::at(all[0]), PatientPoint::at(all[1]), PatientPoint::at(all[2])});
                     }));
    };
    add(0, "Centre, mm", "box-centre", -1e12, 1e12, {"To the left", "To the back", "To the head"});
    add(1, "Size, mm", "box-size", 1e-9, 1e12, {"Right to left", "Front to back", "Feet to head"});
    add(2, "Turn, °", "box-turn", -360, 360,
        {"About the left-right axis", "About the front-back axis", "About the long axis"});
}

/// Its distance from the volume's centre, and the direction of the side that stays.
void addPlaneNumbers(const Column& row, Session& session, std::size_t index) {
    const Column rows = row.addWhen([index](const Scene& s) { return !planeOf(s, index).tiedPlane; });
    const auto get = [index](const Scene& s) {
        const Plane plane = planeOf(s, index).plane;
        const Vec3& normal = plane.normal;
        return Vec3(-plane.distanceMm(s.volumeLayer().grid().centre()), glm::degrees(std::atan2(normal.x, normal.y)),
                    glm::degrees(std::asin(std::clamp(normal.z, -1.0, 1.0))));
    };
    const auto set = [index, &session](const Vec3& numbers) {
        const Vec3 angles = glm::radians(numbers);
        const Vec3 normal(std::sin(angles.y) * std::cos(angles.z), std::cos(angles.y) * std::cos(angles.z),
                          std::sin(angles.z));
        session.run("place-clip-plane",
                    {static_cast<double>(index + 1), session.scene().volumeLayer().grid().centre() + normal * numbers.x,
                     PatientPoint::at(normal)});
    };
    rows.add("mm, turn, tilt", tripleRow(rows, "plane" + std::to_string(index + 1),
                                         {"From the volume's centre, towards the side that stays",
                                          "Degrees from the back towards the left", "Degrees towards the head"},
                                         -1e12, 1e12, session, get, set));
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
    column.add(column.checkBox("hide-table"));

    column.addHeading("Box");
    column.add(rowOf({column.checkBox("crop"), nullptr, column.button("reset-crop", " Reset ")}));
    addBoxNumbers(column, session);

    column.addHeading("Planes");
    column.add(rowOf({column.checkBox("wedge"), nullptr, column.button("add-clip-plane", " Add plane ")}));
    for (std::size_t index = 0; index < kMaxClipPlanes; ++index) {
        const Column row =
            column.addWhen([index](const Scene& s) { return index < s.volumeLayer().clipping.planes.size(); });
        row.add(planeRow(row, session, index));
        addPlaneNumbers(row, session, index);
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
