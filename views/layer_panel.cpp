#include <fmt/format.h>
#include <wx/choice.h>
#include <wx/sizer.h>

#include "core/text.h"
#include "interaction/figure_text.h"
#include "interaction/study_text.h"
#include "scene/comparison.h"
#include "scene/layers.h"
#include "scene/slicing.h"
#include "views/column.h"
#include "views/list_view.h"
#include "views/panels.h"

namespace trivox::views {
namespace {

/// Those of the slice views, each followed by what lies over it.
std::vector<std::size_t> listedLayersOf(const Scene& scene) {
    std::vector<std::size_t> listed;
    const auto add = [&](std::size_t layer) {
        if (std::ranges::count(listed, layer) == 0) listed.push_back(layer);
    };
    for (const View& view : scene.views) {
        if (view.slice() == nullptr) continue;
        add(view.layer);
        for (std::size_t layer = 0; layer < scene.layers.size(); ++layer) {
            if (scene.layers[layer].fusion.onto == scene.layers[view.layer].displaySet) add(layer);
        }
    }
    return listed;
}

/// Which layer, and which of its labels, the panel's controls act on.
class Choice {
public:
    std::size_t index(const Scene& scene) const {
        const std::vector<std::size_t> listed = listedLayersOf(scene);
        return listed[std::min(row, listed.size() - 1)];
    }
    template <class AnyScene>
    auto& layerIn(AnyScene& scene) const {
        return scene.layers[index(scene)];
    }
    /// Null unless the layer is a label map.
    template <class AnyScene>
    auto* lookIn(AnyScene& scene) const {
        auto& looks = layerIn(scene).labels.looks;
        return looks.empty() ? nullptr : &looks[std::min(label, looks.size() - 1)];
    }

    std::size_t row = 0;
    std::size_t label = 0;
};

using ChoicePtr = std::shared_ptr<Choice>;

/// For a Column's fields: a reference to a member of the chosen layer.
template <class... Members>
auto inLayer(const ChoicePtr& choice, Members... members) {
    return [=](auto& scene) -> auto& { return (choice->layerIn(scene).*....*members); };
}

void addLayerList(const Column& column, Workstation& workstation, const ChoicePtr& choice) {
    auto* list = new ListView(column.window(), "layers", 92, {{"", 0}});
    list->onChoose = [choice, &workstation](std::size_t row) {
        choice->row = row;
        workstation.refreshSoon();
    };
    column.follow(list, [list, choice, known = std::vector<const DisplaySet*>()](const Scene& scene) mutable {
        std::vector<ListView::Row> rows;
        std::vector<const DisplaySet*> listed;
        for (const std::size_t index : listedLayersOf(scene)) {
            const Layer& layer = scene.layers[index];
            const DisplaySet& displaySet = *layer.displaySet;
            // What has just come in is what the user wants to set.
            if (std::ranges::count(known, &displaySet) == 0) choice->row = rows.size();
            const std::string name = shownNameOf(displaySet, scene.display.showsIdentity);
            const std::string prior = priorText(scene, layer).empty() ? "" : "PRIOR ";
            rows.push_back({{fmt::format("{}{}{}{}", layer.fusion.onto ? "    + " : "", prior,
                                         displaySet.modality.empty() ? "" : displaySet.modality + "  ", name)}});
            listed.push_back(&displaySet);
        }
        known = listed;
        list->show(rows, std::min(choice->row, rows.size() - 1));
    });
    column.add(list);
}

void addWindowRows(const Column& column, Workstation& workstation, const ChoicePtr& choice) {
    const Column rows = column.addWhen([choice](const Scene& s) { return !choice->layerIn(s).labels.map; });
    const auto endField = [&](bool isHigh) {
        return rows.number(
            isHigh ? "layer-high" : "layer-low", "", -1e30, 1e30,
            [=](const Scene& s) {
                const Window window = choice->layerIn(s).sliceLook.window.remapped(shownScaleOf(choice->layerIn(s)), 0);
                return roundedToDigits(isHigh ? window.high() : window.low(), window.width, 5);
            },
            [=, &workstation](double shown) {
                workstation.document.apply("Window", [&](Scene& s) {
                    Window& window = choice->layerIn(s).sliceLook.window;
                    const double value = shown / shownScaleOf(choice->layerIn(s));
                    const Vec2 ends = isHigh ? Vec2(window.low(), value) : Vec2(value, window.high());
                    if (ends[0] >= ends[1])
                        return workstation.notify(Notice::Kind::Error,
                                                  "The window stays as it was: its lower end must be below its upper. "
                                                  "Change the other end first, or use Invert.");
                    window = Window::between(ends[0], ends[1]);
                });
            });
    };
    rows.add(
        "Window",
        rowOf({endField(false), rows.label("to"), endField(true),
               rows.readout("layer-units", [choice](const Scene& s) { return shownUnitsOf(choice->layerIn(s)); })}));
    rows.add("Colours", rows.choice("layer-colours", {"Grey", "Hot", "Rainbow", "Red", "Green", "Blue"}, "Colours",
                                    [choice](auto& s) -> auto& {
                                        auto& layer = choice->layerIn(s);
                                        return layer.fusion.onto ? layer.fusion.colourMap : layer.sliceLook.colourMap;
                                    }));
}

void addFusionRows(const Column& column, Workstation& workstation, const ChoicePtr& choice) {
    const Column rows = column.addWhen([choice](const Scene& s) { return choice->layerIn(s).fusion.onto != nullptr; });
    const auto box = [&](const char* name, const char* text, bool Fusion::*flag) {
        const auto field = inLayer(choice, &Layer::fusion, flag);
        return rows.checkBox(name, text, field, rows.setterOf<bool>("Fusion", field));
    };
    const auto align = [choice, &workstation] {
        const Scene& scene = workstation.document.scene();
        const Layer& layer = choice->layerIn(scene);
        workstation.interactor.runWork(registrationWork(layerOfDisplaySet(scene, layer.fusion.onto), layer));
    };
    wxControl* registers = rows.toggle("register-fused", " Fit to base ", {}, align);
    registers->SetToolTip("Move this layer to fit the series that it lies on");
    rows.follow(registers, [=](const Scene& s) { registers->Enable(!choice->layerIn(s).labels.map); });
    rows.addSlider("Opacity", 0, 1, inLayer(choice, &Layer::fusion, &Fusion::opacity));
    rows.addWhen(inLayer(choice, &Layer::fusion, &Fusion::isShownIn3d))
        .addSlider("Shine through", 0, 1, inLayer(choice, &Layer::fusion, &Fusion::seeThrough));
    rows.add(
        rowOf({box("layer-shown", "Show", &Fusion::isShown), box("layer-3d", "In 3D", &Fusion::isShownIn3d), nullptr,
               registers, rows.iconButton("delete", "Take this layer off", [choice, &document = workstation.document] {
                   document.apply("Remove layer", [&](Scene& s) { unfuse(s, choice->index(s)); });
               })}));
}

void addLabelRows(const Column& column, Workstation& workstation, const ChoicePtr& choice) {
    Document& document = workstation.document;
    const Column rows = column.addWhen([choice](const Scene& s) { return choice->layerIn(s).labels.map != nullptr; });
    const auto box = [&](const char* name, const char* text, bool Labels::*flag) {
        const auto field = inLayer(choice, &Layer::labels, flag);
        return rows.checkBox(name, text, field, rows.setterOf<bool>("Labels", field));
    };
    const auto showAll = [&](const char* name, const char* text, bool isShown) {
        return rows.toggle(name, text, {}, [=, &document] {
            document.apply("Show labels", [&](Scene& s) {
                for (LabelLook& look : choice->layerIn(s).labels.looks) look.isShown = isShown;
            });
        });
    };
    rows.add(
        rowOf({box("labels-fill", "Fill", &Labels::isFilled), box("labels-outline", "Outline", &Labels::isOutlined),
               nullptr, showAll("labels-all", " All ", true), showAll("labels-none", " None ", false)}));
    auto* list = new ListView(rows.window(), "labels", 290, {{"Label", 0}, {"Value", 48}, {"Volume", 74}});
    list->onTick([=, &document](std::size_t row) {
        document.apply("Show label", [&](Scene& s) { choice->layerIn(s).labels.looks.at(row).isShown ^= true; });
    });
    list->onChoose = [=, &workstation, &document](std::size_t row) {
        choice->label = row;
        document.apply("Go to label", [&](Scene& s) {
            const Layer& layer = choice->layerIn(s);
            s.crosshair = layer.alignment.sceneFromPatient(layer.labels.map->entries.at(row).inside);
        });
        workstation.refreshSoon();
    };
    rows.follow(list, [=](const Scene& scene) {
        const Layer& layer = choice->layerIn(scene);
        std::vector<ListView::Row> listed;
        for (std::size_t index = 0; index < layer.labels.looks.size() && list->IsShownOnScreen(); ++index) {
            const LabelLook& look = layer.labels.looks[index];
            const LabelMap::Entry& entry = layer.labels.map->entries[index];
            listed.push_back(
                {{look.name, std::to_string(entry.value),
                  layer.displaySet->hasSpacing ? volumeText(entry.volumeMl) : counted(entry.voxels, "voxel")},
                 look.isShown,
                 look.colour});
        }
        list->show(listed, choice->label);
    });
    rows.add(list);
    const auto edit = [=, &document](const std::function<void(LabelLook&)>& change) {
        document.apply("Edit label", [&](Scene& s) {
            if (choice->lookIn(s) != nullptr) change(*choice->lookIn(s));
        });
    };
    const auto lookOf = [choice](const Scene& s) {
        return choice->lookIn(s) != nullptr ? *choice->lookIn(s) : LabelLook{};
    };
    wxSizer* row = rowOf({rows.colour(
        "label-colour", [=](const Scene& s) { return lookOf(s).colour; },
        [=](const Colour& colour) { edit([&](LabelLook& look) { look.colour = colour; }); })});
    row->Add(rows.text(
                 "label-name", [=](const Scene& s) { return lookOf(s).name; },
                 [=](const std::string& name) { edit([&](LabelLook& look) { look.name = name; }); }),
             1, wxLEFT | wxALIGN_CENTRE_VERTICAL, 4);
    rows.add(row);
}

/// The chosen layer if it is a PET, or else the PET over it; null when there is none.
const Layer* petOf(const Scene& scene, const Choice& choice) {
    const Layer& chosen = choice.layerIn(scene);
    const auto over = std::ranges::find_if(
        scene.layers, [&](const Layer& l) { return l.fusion.onto == chosen.displaySet && l.displaySet->suvInputs; });
    return chosen.displaySet->suvInputs ? &chosen : (over != scene.layers.end() ? &*over : nullptr);
}

std::string suvOutcomeOf(const Layer& pet) {
    const auto outcome = pet.displaySet->suvInputs->factorFor(pet.typedWeightKg);
    if (const auto* obstacle = std::get_if<SuvObstacle>(&outcome)) return "No SUV: " + obstacle->reason;
    return fmt::format("SUV 1 is {} {}{}", formatNumber(1 / std::get<double>(outcome)), pet.displaySet->units,
                       pet.typedWeightKg ? ", by the typed weight" : "");
}

void addSuvRows(const Column& column, Workstation& workstation, const ChoicePtr& choice) {
    const Column rows = column.addWhen([choice](const Scene& s) { return petOf(s, *choice) != nullptr; });
    const auto setWeight = [choice, &document = workstation.document](std::optional<double> kg) {
        document.apply("Weight", [&](Scene& s) {
            if (petOf(s, *choice) != nullptr) setTypedWeight(s, DisplaySetPtr(petOf(s, *choice)->displaySet), kg);
        });
    };
    const auto readout = [&](const char* name, const std::function<std::string(const Layer&)>& get) {
        return rows.readout(
            name, [=](const Scene& s) { return petOf(s, *choice) != nullptr ? get(*petOf(s, *choice)) : ""; });
    };
    const auto addInput = [&](const char* title, const char* name, std::optional<double> SuvInputs::*input,
                              double perUnit, const char* unit) {
        rows.add(title, readout(name, [=](const Layer& pet) {
                     const std::optional<double>& value = (*pet.displaySet->suvInputs).*input;
                     return value ? formatNumber(*value / perUnit, 4) + unit : "missing";
                 }));
    };
    rows.window()->GetSizer()->AddSpacer(6);
    rows.add(rowOf(
        {rows.heading("Body-weight SUV"), nullptr, rows.button("suv-5", " 0–5 "), rows.button("suv-10", " 0–10 ")}));
    rows.add(
        "Weight, kg",
        rowOf({rows.number(
                   "suv-weight", "Replaces the file's, in this scene only", SuvInputs::kLeastKg, SuvInputs::kMostKg,
                   [choice](const Scene& s) {
                       const Layer* pet = petOf(s, *choice);
                       return pet == nullptr
                                  ? 0
                                  : pet->typedWeightKg.value_or(pet->displaySet->suvInputs->weightKg.value_or(NAN));
                   },
                   setWeight),
               rows.toggle("suv-own-weight", " Reset ", {}, [=] { setWeight(std::nullopt); })}));
    addInput("Dose", "suv-dose", &SuvInputs::doseBq, 1e6, " MBq");
    addInput("Uptake time", "suv-uptake", &SuvInputs::uptakeS, 60, " min");
    addInput("Half-life", "suv-half-life", &SuvInputs::halfLifeS, 60, " min");
    rows.add("Decay", readout("suv-decay", [](const Layer& pet) -> std::string {
                 const std::string& to = pet.displaySet->suvInputs->decayCorrection;
                 return to == "START" ? "corrected to the scan's start"
                                      : (to == "ADMIN" ? "corrected to the injection"
                                                       : (to == "NONE" ? "not corrected" : "missing"));
             }));
    rows.add(readout("suv-outcome", suvOutcomeOf));
}

void addComparisonRows(const Column& column) {
    const Column rows = column.addWhen([](const Scene& s) { return !comparedViews(s).empty(); });
    rows.addHeading("Comparison");
    rows.add("In step", rowOf({rows.checkBox("link-scrolling", "Scroll"), rows.checkBox("link-zoom", "Zoom"),
                               rows.checkBox("link-window", "Window")}));
    rows.add("Align",
             rowOf({rows.button("register", " Automatically "), rows.button("tool-landmark", " By landmark ")}));
    rows.add(rowOf({rows.button("layout-compare", " Side by side "), rows.button("next-view", " Next plane "), nullptr,
                    rows.button("close-compared", " Close ")}));
}

}  // namespace

wxWindow* createLayerPanel(wxWindow* parent, Workstation& workstation) {
    const Column column = Column::page(parent, workstation);
    const auto choice = std::make_shared<Choice>();
    column.add(rowOf({column.button("fuse-files", " Fuse… "), column.button("open-labels", " Labels… "),
                      column.button("compare-folder", " Compare… "), column.button("compare-prior", " Prior ")}));
    addLayerList(column, workstation, choice);
    addWindowRows(column, workstation, choice);
    addFusionRows(column, workstation, choice);
    addLabelRows(column, workstation, choice);
    addComparisonRows(column);
    addSuvRows(column, workstation, choice);
    const Column alone = column.addWhen([](const Scene& s) { return listedLayersOf(s).size() == 1; });
    alone.add(alone.hint("A right click on a series in the list at the left also fuses or compares it."));
    return column.window();
}

}  // namespace trivox::views
