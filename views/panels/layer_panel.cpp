#include <fmt/format.h>
#include <wx/choice.h>
#include <wx/sizer.h>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "scene/findings/figures.h"
#include "scene/layout/comparison.h"
#include "scene/model/dose.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/suv.h"
#include "scene/presentation/slicing.h"
#include "session/opening.h"
#include "views/panels/panels.h"
#include "views/widgets/column.h"
#include "views/widgets/list_view.h"

namespace trivox::views {
namespace {

/// Which layer of the plane in use the panel's controls act on.
class Choice {
public:
    bool isFused(const Scene& scene) const { return &layerIn(scene) != &scene.layerOf(layeredViewOf(scene)); }
    template <class AnyScene>
    auto layerIn(AnyScene& scene) const -> decltype(scene.activeLayer()) {
        auto& layers = scene.viewport(layeredViewOf(scene)).layers;
        return layers[std::min(row, layers.size() - 1)];
    }

    std::size_t row = 0;
};

using ChoicePtr = std::shared_ptr<Choice>;

/// For a Column's fields: a reference to a member of the chosen layer.
template <class... Members>
auto inLayer(const ChoicePtr& choice, Members... members) {
    return [=](auto& scene) -> auto& { return (choice->layerIn(scene).*....*members); };
}

void addLayerList(const Column& column, Session& session, const ChoicePtr& choice) {
    auto* list = new ListView(column.window(), "layers", 92, {{"", 0}});
    list->onChoose = [choice, &session](std::size_t row) {
        choice->row = row;
        session.refreshSoon();
    };
    column.follow(list, [list, choice, known = std::vector<const DisplaySet*>()](const Scene& scene) mutable {
        std::vector<ListView::Row> rows;
        std::vector<const DisplaySet*> listed;
        for (const Layer& layer : scene.viewport(layeredViewOf(scene)).layers) {
            const DisplaySet& displaySet = *layer.displaySet;
            // What has just come in is what the user wants to set.
            if (std::ranges::count(known, &displaySet) == 0) choice->row = rows.size();
            const std::string name = shownNameOf(displaySet, scene.display.showsIdentity);
            const std::string prior = priorText(scene, layer).empty() ? "" : "PRIOR ";
            rows.push_back({{fmt::format("{}{}{}{}", rows.empty() ? "" : "    + ", prior,
                                         displaySet.modality.empty() ? "" : displaySet.modality + "  ", name)}});
            listed.push_back(&displaySet);
        }
        known = listed;
        list->show(rows, std::min(choice->row, rows.size() - 1));
    });
    column.add(list);
}

void addWindowRows(const Column& rows, Session& session, const ChoicePtr& choice) {
    const auto endField = [&](bool isHigh) {
        return rows.number(
            isHigh ? "layer-high" : "layer-low", "", -1e30, 1e30,
            [=](const Scene& s) {
                const Window window =
                    choice->layerIn(s).slicePresentation.window.remapped(shownScaleOf(choice->layerIn(s)), 0);
                return roundedToDigits(isHigh ? window.high() : window.low(), window.width, 5);
            },
            [=, &session](double shown) {
                session.document.apply("Window", [&](Scene& s) {
                    Window& window = choice->layerIn(s).slicePresentation.window;
                    const double value = shown / shownScaleOf(choice->layerIn(s));
                    const Vec2 ends = isHigh ? Vec2(window.low(), value) : Vec2(value, window.high());
                    if (ends[0] >= ends[1])
                        return session.notify(Notice::Kind::Error,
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
    const auto mapOf = [choice](const Scene& s) {
        const Layer& layer = choice->layerIn(s);
        return static_cast<int>(choice->isFused(s) ? layer.fusion.colourMap : layer.slicePresentation.colourMap);
    };
    rows.add("Colours",
             rows.choice(
                 "layer-colours",
                 {"Grey", "Hot", "Rainbow", "Red", "Green", "Blue", "Viridis", "Inferno", "Diverging", "Cold and hot"},
                 mapOf, [choice, &document = session.document](int item) {
                     document.apply("Colours", [&](Scene& s) {
                         if (choice->isFused(s))
                             return chooseFusedColours(choice->layerIn(s), static_cast<ColourMap>(item));
                         choice->layerIn(s).slicePresentation.colourMap = static_cast<ColourMap>(item);
                     });
                 }));
}

void addThresholdRow(const Column& rows, Session& session, const ChoicePtr& choice) {
    const auto change = [choice, &document = session.document](const std::function<void(Layer&)>& edit) {
        document.apply("Threshold", [&](Scene& s) { edit(choice->layerIn(s)); });
    };
    wxChoice* tails = rows.choice(
        "layer-tails", {"None", "Both tails", "Upper tail", "Lower tail"},
        [choice](const Scene& s) {
            const auto& threshold = choice->layerIn(s).fusion.threshold;
            return threshold ? static_cast<int>(threshold->tails) + 1 : 0;
        },
        [=](int item) {
            change([&](Layer& layer) {
                const Window& window = layer.slicePresentation.window;
                const double level = layer.fusion.threshold
                                         ? layer.fusion.threshold->level
                                         : roundedToDigits(std::abs(window.high()) / 3, window.width, 2);
                layer.fusion.threshold =
                    item == 0 ? std::nullopt : std::optional(Threshold{level, static_cast<Threshold::Tails>(item - 1)});
            });
        });
    wxControl* level = rows.number(
        "layer-threshold", "Values nearer to 0 are hidden", 0, 1e30,
        [choice](const Scene& s) {
            const Layer& layer = choice->layerIn(s);
            return layer.fusion.threshold ? std::optional(layer.fusion.threshold->level * shownScaleOf(layer))
                                          : std::nullopt;
        },
        [=](double shown) {
            change([&](Layer& layer) {
                if (layer.fusion.threshold) layer.fusion.threshold->level = shown / shownScaleOf(layer);
            });
        });
    rows.add("Threshold", rowOf({tails, level}));
}

void addFusionRows(const Column& column, Session& session, const ChoicePtr& choice) {
    const Column rows = column.addWhen([choice](const Scene& s) { return choice->isFused(s); });
    const auto box = [&](const char* name, const char* text, bool Fusion::*flag) {
        const auto field = inLayer(choice, &Layer::fusion, flag);
        return rows.checkBox(name, text, field, rows.setterOf<bool>("Fusion", field));
    };
    addThresholdRow(rows, session, choice);
    rows.addSlider("Opacity", 0, 1, inLayer(choice, &Layer::fusion, &Fusion::opacity));
    rows.addWhen(inLayer(choice, &Layer::fusion, &Fusion::isShownIn3d))
        .addSlider("See-through", 0, 1, inLayer(choice, &Layer::fusion, &Fusion::seeThrough));
    rows.add(rowOf({box("layer-shown", "Show", &Fusion::isShown), box("layer-3d", "In 3D", &Fusion::isShownIn3d),
                    nullptr, rows.iconButton("delete", "Take this layer off", [choice, &document = session.document] {
                        document.apply("Remove layer", [&](Scene& s) {
                            const Layer& layer = choice->layerIn(s);
                            unfuse(s, layeredViewOf(s), {s.layerOf(layeredViewOf(s)).displaySet, layer.displaySet});
                        });
                    })}));
}

void addDoseRows(const Column& column) {
    const Column rows = column.addWhen([](const Scene& s) { return doseOnShow(s) != nullptr; });
    rows.addHeading("Dose");
    rows.add(rowOf({rows.checkBox("isodose-lines"), nullptr, rows.button("dvh", " Histograms… ")}));
    const auto reference = [](const Scene& s) {
        return doseOnShow(s) != nullptr ? doseOnShow(s)->fusion.isodoses.referenceGy.value_or(NAN) : NAN;
    };
    rows.add("100% is, Gy", rowOf({rows.number("reference-dose", "Lines at percentages of this dose; 0 for lines in Gy",
                                               0, 1e6, reference, rows.runnerOf("reference-dose"))}));
}

/// The chosen layer if it is a PET, or else the PET over it; null when there is none.
const Layer* petOf(const Scene& scene, const Choice& choice) {
    const Layer& chosen = choice.layerIn(scene);
    const std::vector<Layer>& layers = scene.viewport(layeredViewOf(scene)).layers;
    const auto over =
        std::ranges::find_if(layers, [](const Layer& own) { return own.displaySet->suvInputs.has_value(); });
    return chosen.displaySet->suvInputs ? &chosen : (over != layers.end() ? &*over : nullptr);
}

std::string suvOutcomeOf(const Layer& pet) {
    const auto outcome = pet.displaySet->suvInputs->factorFor(pet.typedWeightKg);
    if (const auto* obstacle = std::get_if<SuvObstacle>(&outcome)) return "No SUV: " + obstacle->reason;
    return fmt::format("SUV 1 is {} {}{}", formatNumber(1 / std::get<double>(outcome)), pet.displaySet->units,
                       pet.typedWeightKg ? ", by the typed weight" : "");
}

void addSuvRows(const Column& column, Session& session, const ChoicePtr& choice) {
    const Column rows = column.addWhen([choice](const Scene& s) { return petOf(s, *choice) != nullptr; });
    const auto setWeight = [choice, &document = session.document](std::optional<double> kg) {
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
    rows.add(
        "Height, cm",
        rowOf({rows.number(
            "suv-height", "For SUL. Replaces the file's, in this scene only", SuvInputs::kLeastCm, SuvInputs::kMostCm,
            [choice](const Scene& s) {
                return petOf(s, *choice) != nullptr ? heightCmOf(s, *petOf(s, *choice)).value_or(NAN) : NAN;
            },
            rows.runnerOf("patient-height"))}));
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

void addSyncRows(const Column& column, Session& session) {
    const Column rows = column.addWhen([](const Scene& s) { return s.screen.viewports().size() > 1; });
    rows.addHeading("Sync of the active viewport");
    auto* switches = new wxGridSizer(3, 2, 2);
    constexpr std::array kTitles{"Position", "Orientation", "Zoom", "Window", "Camera", "Frame"};
    std::size_t index = 0;
    for (const char* id :
         {"link-scrolling", "link-orientation", "link-zoom", "link-window", "link-cameras", "link-frame"})
        switches->Add(rows.checkBox(id, kTitles[index++]));
    rows.add(switches);
    const Column offset = rows.addWhen([](const Scene& s) { return !s.offsets.empty(); });
    offset.add(rowOf(
        {offset.hint("A series was scrolled apart."), nullptr, offset.button("clear-offsets", " Remove offset ")}));

    const Column groups = rows.addFold("Sync groups");
    std::vector<std::string> names{"None"};
    while (names.size() <= kMaxCells) names.push_back(fmt::format("Group {}", names.size()));
    for (std::size_t property = 0; property < kTitles.size(); ++property) {
        groups.add(kTitles[property], groups.choice(
                                          fmt::format("sync-{}", kSyncNames[property]), names,
                                          [=](const Scene& s) {
                                              return s.active().sync.numbers[property] <= std::ssize(names) - 1
                                                         ? s.active().sync.numbers[property]
                                                         : -1;
                                          },
                                          [=, &session](int group) {
                                              session.run("sync-group", {static_cast<double>(property), 1.0 * group});
                                          }));
    }
}

void addComparisonRows(const Column& column) {
    const Column rows = column.addWhen([](const Scene& s) { return !comparedViews(s).empty(); });
    rows.add(rowOf({rows.button("layout-compare", " Side by side "), rows.button("next-view", " Next plane "), nullptr,
                    rows.button("close-compared", " Close ")}));
}

}  // namespace

wxWindow* createLayerPanel(wxWindow* parent, Session& session) {
    const Column column = Column::page(parent, session);
    const auto choice = std::make_shared<Choice>();
    column.add(rowOf({column.button("fuse-files", " Fuse… "), column.button("compare-folder", " Compare… "),
                      column.button("compare-prior", " Prior ")}));
    addLayerList(column, session, choice);
    addWindowRows(column, session, choice);
    addFusionRows(column, session, choice);
    addDoseRows(column);
    addSyncRows(column, session);
    addRegistrationRows(column, session);
    addComparisonRows(column);
    addSuvRows(column, session, choice);
    const Column alone = column.addWhen([](const Scene& s) { return s.series.size() == 1; });
    alone.add(alone.hint("A right click on a series in the list at the left also fuses or compares it."));
    return column.window();
}

}  // namespace trivox::views
