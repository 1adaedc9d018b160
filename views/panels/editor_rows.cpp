#include <wx/choice.h>
#include <wx/frame.h>

#include "views/panels/panels.h"
#include "views/widgets/column.h"

namespace trivox::views {
namespace {

wxSizer* pageRow(const Form& form, TransferEditor& editor) {
    const auto tab = [&](const char* name, const char* text, const char* tooltip, EditorPage page) {
        wxControl* control = form.toggle(
            name, text, [&editor, page](const Scene&) { return editor.page() == page; },
            [&editor, page] { editor.turnTo(page); });
        control->SetToolTip(toWx(tooltip));
        form.follow(control, [control, page](const Scene& scene) {
            control->Enable(page == EditorPage::Values ||
                            scene.volumeLayer().volumeProperty.info().uses(ModeInfo::Function));
        });
        return control;
    };
    return rowOf(
        {tab("page-values", "Values", "Colour and opacity by value", EditorPage::Values),
         tab("page-gradients", "Gradient", "Opacity by gradient magnitude: fade even tissue, and keep its boundaries",
             EditorPage::Gradients),
         tab("page-joint", "2D", "Regions of value and gradient magnitude; boundaries are the arches",
             EditorPage::Joint),
         nullptr, form.iconButton("undo"), form.iconButton("redo")},
        1);
}

wxSizer* selectionRow(const Form& form, TransferEditor& editor) {
    const auto field = [&](const char* name, const char* tooltip, double lowest, double highest,
                           double TransferPoint::*member) {
        const auto get = [&editor, member](const Scene&) {
            const auto point = editor.selectedPoint();
            return point ? std::optional((*point).*member) : std::nullopt;
        };
        wxControl* control = form.number(name, tooltip, lowest, highest, get, [&editor, member](double value) {
            editor.changeSelected([&](TransferPoint& point) { point.*member = value; });
        });
        control->SetMinSize({68, -1});
        return control;
    };
    const auto selected = [&editor] { return editor.selectedPoint().value_or(TransferPoint{}); };
    wxControl* colour = form.colour(
        "point-colour", [selected](const Scene&) { return selected().colour; },
        [&editor](const Colour& chosen) {
            editor.changeSelected([&](TransferPoint& point) { point.colour = chosen; });
        });

    wxChoice* style = form.choice(
        "point-style", {"Lit", "Clay", "Wet", "Metal", "Pearl", "Ink"},
        [selected](const Scene&) { return static_cast<int>(selected().style); },
        [&editor](int item) {
            editor.changeSelected([&](TransferPoint& point) { point.style = static_cast<Style>(item); });
        });
    style->SetToolTip("How this tissue is shaded");
    for (wxControl* control : {colour, static_cast<wxControl*>(style)})
        form.follow(control, [control, &editor](const Scene&) {
            control->Enable(editor.selection() && editor.page() != EditorPage::Gradients);
        });
    return rowOf(
        {form.label("At"), field("point-value", "The value of what is selected", -1e30, 1e30, &TransferPoint::value),
         form.label(" Opacity"),
         field("point-opacity", "Its opacity, from 0 to 1: per millimetre, or of a whole isosurface", 0, 1,
               &TransferPoint::opacityPerMm),
         nullptr, colour, style},
        3);
}

wxSizer* toolRow(const Form& form, TransferEditor& editor) {
    using Shape = TransferEditor::Shape;
    const auto add = [&](const char* icon, const char* tooltip, Shape shape) {
        return form.iconButton(
            icon, tooltip, [&editor, shape] { editor.add(shape); }, [&editor, shape] { return editor.canAdd(shape); });
    };
    return rowOf(
        {add("add-trapezoid", "Add a trapezoid", Shape::Trapezoid), add("add-tent", "Add a tent", Shape::Tent),
         add("add-box", "Add a 2D box", Shape::Box),
         add("add-triangle", "Add a 2D triangle, for a boundary", Shape::Triangle),
         add("add", "Add an isosurface", Shape::Isosurface),
         form.iconButton(
             "delete", "Delete what is selected (Delete)", [&editor] { editor.removeSelected(); },
             [&editor] { return editor.selection().has_value(); }),
         nullptr, form.iconToggle("tool-show-tissue"), form.iconToggle("tool-hide-tissue"), form.iconButton("propose")},
        2);
}

wxSizer* curveRow(const Form& form, Session& session) {
    TransferEditor& editor = session.transferEditor;
    const auto reshape = [&](const char* icon, const char* tooltip, double shift, double factor) {
        return form.iconButton(
            icon, tooltip, [&editor, shift, factor] { editor.shiftAndWiden(shift, factor); },
            [&document = session.document] {
                return document.scene().volumeLayer().volumeProperty.info().uses(ModeInfo::Function);
            });
    };
    return rowOf(
        {reshape("shift-down", "Shift the curve to lower values", -0.015, 1),
         reshape("shift-up", "Shift the curve to higher values", 0.015, 1),
         reshape("narrow", "Narrow the curve", 0, 1 / 1.15), reshape("widen", "Widen the curve", 0, 1.15),
         form.button("clear-function", "Clear"), nullptr,
         form.iconButton("fit", "Show the whole curve, or the whole histogram", [&editor] { editor.toggleFit(); }),
         form.checkBox(
             "histogram-log", "Log", [&editor](const Scene&) { return editor.isLogarithmic; },
             [&session](bool isOn) {
                 session.transferEditor.isLogarithmic = isOn;
                 session.refreshSoon();
             })},
        2);
}

}  // namespace

wxControl* createFloatButton(const Column& column, Session& session) {
    const auto frame = std::make_shared<wxFrame*>();
    const auto isOpen = [frame](const Scene&) { return *frame != nullptr && (*frame)->IsShown(); };
    wxControl* button = column.toggle("float-editor", " Float ", isOpen, [frame, parent = column.window(), &session] {
        if (*frame == nullptr) {
            *frame = new wxFrame(wxGetTopLevelParent(parent), wxID_ANY, "Transfer function", wxDefaultPosition,
                                 {900, 440}, wxDEFAULT_FRAME_STYLE | wxFRAME_FLOAT_ON_PARENT);
            addEditorRows(Column::pageFor3d(*frame, session), session);
            // Its controls follow the session for as long as that lasts.
            (*frame)->Bind(wxEVT_CLOSE_WINDOW, [frame, &session](wxCloseEvent&) {
                (*frame)->Hide();
                session.refreshSoon();
            });
        }
        (*frame)->Show(!(*frame)->IsShown());
    });
    button->SetToolTip("The editor in a large window of its own");
    return button;
}

void addEditorRows(const Column& column, Session& session) {
    TransferEditor& editor = session.transferEditor;
    column.add(pageRow(column, editor));
    column.add(createTransferCanvas(column.window(), session), 1);
    column.add(selectionRow(column, editor));
    column.add(toolRow(column, editor));
    addMaterialRows(column.addWhen([](const Scene& scene) { return scene.volumeLayer().volumeProperty.isCinematic(); })
                        .addFold("Material of what is selected"),
                    editor);
    const Column more = column.addFold("Density, tint and more");
    more.add("Density", more.volumeSlider("Density", "density", [](const Scene&) { return Window::between(0, 4); }));
    more.addColour("Tint", inProperty(&VolumeProperty::tint));
    more.add(curveRow(more, session));
}

}  // namespace trivox::views
