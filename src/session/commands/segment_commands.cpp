#include <fmt/core.h>

#include "core/text.h"
#include "interaction/edits/segment_edits.h"
#include "io/presets/library.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/preset.h"
#include "scene/presentation/segment_looks.h"
#include "segmentation/interpolation.h"
#include "segmentation/islands.h"
#include "segmentation/morphology.h"
#include "segmentation/terms.h"
#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

bool canSegment(const Scene& scene) {
    return !scene.active().isDocument() && !scene.activeLayer().partOffset;
}

bool hasSelectedSegment(const Scene& scene) {
    return selectedSegmentOf(scene) != nullptr;
}

std::string segmentNameOf(const std::string& text) {
    return std::string(firstBytes(printable(text), Segment::kMostNameBytes));
}

void addAsync(CommandTable& table, const std::string& id, const std::string& label, std::vector<Parameter> parameters,
              const std::function<AsyncEdit(const Scene&, const Values&)>& editOf, const SceneQuery& isEnabled = {}) {
    table.addRun(
        id, label, "", std::move(parameters),
        [=](Session& session, const Values& values) { session.interactor.runAsync(editOf(session.scene(), values)); },
        isEnabled);
}

void addSegmentListCommands(CommandTable& table) {
    const Parameter name{"name", Parameter::Type::Text};
    const auto changeAll = [](Scene& s, const std::function<void(Segmentation&)>& change) {
        changeSegments(s, editedSeriesOf(s).displaySet, change);
    };
    table.into("Segments#list", canSegment);
    table.add("new-segment", "New segment", "", [](Scene& s) { addSegment(s, ""); });
    table.addWith("add-segment", "New segment", {name},
                  [](Scene& s, const Values& values) { addSegment(s, segmentNameOf(values.text(0))); });
    table.addWith("select-segment", "Select segment", {name}, [](Scene& s, const Values& values) {
        selectSegment(s, editedSeriesOf(s).displaySet, segmentNamed(editedSeriesOf(s).segments(), values.text(0)).id);
    });
    table.into("Segments#list", [](const Scene& s) { return editedSeriesOf(s).segmentation != nullptr; });
    const auto showsAny = [](const Scene& s) {
        return std::ranges::any_of(editedSeriesOf(s).segments(), &Segment::isShown);
    };
    table.add(
        "show-segments", "Show segments", "Shift+Q",
        [=](Scene& s) {
            changeAll(s, [isShown = !showsAny(s)](Segmentation& all) {
                for (Segment& own : all.segments) own.isShown = isShown && !own.isCut;
            });
        },
        showsAny);
    for (const auto& [id, label, flag] :
         {std::tuple("fill-segments", "Fill segments", &Segmentation::isFilled),
          {"outline-segments", "Outline segments", &Segmentation::isOutlined},
          {"cut-slabs", "Leave what is removed out of MIP slabs", &Segmentation::cutsSlabs}}) {
        table.add(
            id, label, "",
            [=, flag = flag](Scene& s) { changeAll(s, [&](Segmentation& all) { all.*flag = !(all.*flag); }); },
            [flag = flag](const Scene& s) {
                return editedSeriesOf(s).segmentation && (*editedSeriesOf(s).segmentation).*flag;
            });
    }
    for (const auto& [id, label, number] :
         {std::tuple("segment-opacity", "Segment opacity", &Segmentation::opacity),
          {"segment-see-through", "Segment see-through", &Segmentation::seeThrough}}) {
        table.addWith(id, label, {{"fraction", Parameter::Type::Number, 0, 1}},
                      [=, number = number](Scene& s, const Values& values) {
                          changeAll(s, [&](Segmentation& all) { all.*number = values.number(0); });
                      });
    }
}

SegmentLook lookNamed(const Scene& scene, const std::vector<Preset>& presets, const std::string& name) {
    const Segment& segment = *selectedSegmentOf(scene);
    const LoadedSeries& series = editedSeriesOf(scene);
    if (name == kTexturedLook) return texturedLookOf(segment, *series.volume);
    if (name == kGhostLook) return ghostLookOf(segment, *series.volume);
    if (name == "current") return {scene.volumeLayer().volumeProperty.function, name};
    const Preset* preset = findPreset(presets, name) != nullptr ? findPreset(presets, name) : findBuiltInPreset(name);
    if (preset == nullptr)
        throw FileError(name, "there is no such look",
                        "Take textured, ghost, current, or a preset from trivox-cli tf list.");
    return {resolvedFor(*preset, layerShowing(scene, series.displaySet)).function, preset->name};
}

void addSelectedSegmentCommands(CommandTable& table) {
    table.into("Segments#selected", hasSelectedSegment);
    const auto addChange = [&](const char* id, const char* label, std::vector<Parameter> parameters,
                               void (*change)(Segment&, const Values&)) {
        table.addWith(id, label, std::move(parameters), [=](Scene& s, const Values& values) {
            changeSelectedSegment(s, [&](Segment& own) {
                change(own, values);
                own.isAsRead = false;
            });
        });
    };
    addChange("rename-segment", "Rename segment", {{"name", Parameter::Type::Text}},
              [](Segment& own, const Values& values) { own.name = segmentNameOf(values.text(0)); });
    const auto part = [](const char* name) { return Parameter{name, Parameter::Type::Number, 0, 1}; };
    table.addWith("segment-colour", "Segment colour", {part("red"), part("green"), part("blue")},
                  [](Scene& s, const Values& values) {
                      const VolumePtr volume = editedSeriesOf(s).volume;
                      changeSelectedSegment(s, [&](Segment& own) {
                          own.colour = {values.number(0), values.number(1), values.number(2)};
                          own.isAsRead = false;
                          if (own.look.name == kTexturedLook) own.look.function = texturedLookOf(own, *volume).function;
                          if (own.look.name == kGhostLook) own.look.function = ghostLookOf(own, *volume).function;
                      });
                  });
    addChange(
        "segment-type", "Segment type", {{"type", Parameter::Type::Text}}, [](Segment& own, const Values& values) {
            const SegmentCoding* term = segmentTermNamed(values.text(0));
            if (term == nullptr)
                throw FileError(values.text(0), "there is no such type of segment", "The Segment tab lists them.");
            std::tie(own.coding.category, own.coding.type) = std::tie(term->category, term->type);
        });
    table.addWith("segment-in-3d", "Segment in 3D", {Parameter::oneOf("role", kSegmentIn3dNames)},
                  [](Scene& s, const Values& values) {
                      const VolumePtr volume = editedSeriesOf(s).volume;
                      changeSelectedSegment(s, [&](Segment& own) {
                          own.in3d = values.choice<SegmentIn3d>(0);
                          if (own.in3d == SegmentIn3d::Own && !own.look.function)
                              own.look = texturedLookOf(own, *volume);
                      });
                  });
    table.addRun("segment-look", "Segment look", "", {{"look", Parameter::Type::Text}},
                 [](Session& session, const Values& values) {
                     session.document.apply("Segment look", [&](Scene& s) {
                         const SegmentLook look = lookNamed(s, *session.presets, values.text(0));
                         changeSelectedSegment(s, [&](Segment& own) {
                             std::tie(own.in3d, own.look) = std::pair(SegmentIn3d::Own, look);
                         });
                     });
                 });
    addChange("segment-opacity-in-3d", "Segment opacity", {part("fraction")},
              [](Segment& own, const Values& values) { own.look.opacity = values.number(0); });
    addChange("segment-material", "Segment material", {part("roughness"), part("specular"), part("emission")},
              [](Segment& own, const Values& values) {
                  own.look.material = {values.number(0), values.number(1), values.number(2)};
              });
    for (const auto& [id, label, flag] : {std::tuple("show-segment", "Show the selected segment", &Segment::isShown),
                                          {"lock-segment", "Lock the selected segment", &Segment::isLocked}}) {
        table.add(
            id, label, "",
            [flag = flag](Scene& s) { changeSelectedSegment(s, [&](Segment& own) { own.*flag = !(own.*flag); }); },
            [flag = flag](const Scene& s) { return hasSelectedSegment(s) && selectedSegmentOf(s)->*flag; });
    }
    table.add(
        "delete-segment", "Delete the selected segment", "",
        [](Scene& s) {
            changeSegments(s, s.editor.series, [&](Segmentation& all) {
                const auto next = all.segments.erase(std::ranges::find(all.segments, s.editor.selected, &Segment::id));
                selectSegment(s, s.editor.series,
                              all.segments.empty() ? 0 : (next != all.segments.end() ? *next : all.segments.back()).id);
            });
        },
        {}, [](const Scene& s) { return !selectedSegmentOf(s)->isLocked; });
}

/// An empty range starts as the upper half of the window and all above.
void ensureRange(Scene& scene) {
    if (scene.editor.range[0] < scene.editor.range[1]) return;
    const LoadedSeries& series = editedSeriesOf(scene);
    const Window window = layerShowing(scene, series.displaySet).slicePresentation.window;
    scene.editor.range = Vec2(roundedToDigits(window.level, window.width, 3),
                              std::max(series.volume->histogram().maximum(), window.high())) *
                         shownScaleOf(series);
}

void addDrawingCommands(CommandTable& table) {
    const Parameter from{"from", Parameter::Type::Point, -1e12, 1e12, "mm"};
    table.into("Segments#draw", canSegment);
    table.addTools();
    table.addWith("brush", "Brush",
                  {Parameter::oneOf("shape", Brush::kShapeNames),
                   {"diameter", Parameter::Type::Number, Brush::kLeastDiameterMm, Brush::kMostDiameterMm, "mm"}},
                  [](Scene& s, const Values& values) {
                      s.editor.brush = {values.choice<Brush::Shape>(0), values.number(1)};
                  });
    table.addWith("segment-overlap", "Overlap", {Parameter::oneOf("others", kOverlapNames)},
                  [](Scene& s, const Values& values) { s.editor.overlap = values.choice<Overlap>(0); });
    table.addWith("growing-reach", "Reach", {{"radius", Parameter::Type::Number, 0.1, 1e4, "mm"}},
                  [](Scene& s, const Values& values) { s.editor.reachMm = values.number(0); });
    addAsync(table, "grow-region", "Grow a region", {from},
             [](const Scene& s, const Values& values) { return regionGrowingEdit(s, values.point(0)); });
    table.into("Segments#draw", [](const Scene& s) { return canSegment(s) && s.active().slice() != nullptr; });
    for (const bool erases : {false, true}) {
        table.addWith(erases ? "erase" : "paint", erases ? "Erase" : "Paint",
                      {from, {"to", Parameter::Type::Point, -1e12, 1e12, "mm"}}, [=](Scene& s, const Values& values) {
                          paintStroke(s, values.point(0), values.point(1), erases);
                      });
    }

    table.into("Segments#range", canSegment);
    const auto limit = [](const char* name) { return Parameter{name, Parameter::Type::Number, -1e30, 1e30}; };
    table.addWith(
        "segment-range", "Range of values", {limit("lowest"), limit("highest")}, [](Scene& s, const Values& values) {
            if (values.number(0) > values.number(1))
                throw FileError("The range", "its lower end is above its upper", "Change the other end first.");
            s.editor.range = {values.number(0), values.number(1)};
        });
    for (const auto& [id, label, flag] :
         {std::tuple("preview-range", "Preview the range of values", &SegmentEditor::previewsRange),
          {"keep-to-range", "Edit only within the range", &SegmentEditor::keepsToRange}}) {
        table.add(
            id, label, "",
            [flag = flag](Scene& s) {
                ensureRange(s);
                s.editor.*flag = !(s.editor.*flag);
            },
            [flag = flag](const Scene& s) { return s.editor.*flag; });
    }
    table.addRun("threshold-segment", "Threshold: segment the range", "", {}, [](Session& session, const Values&) {
        session.document.apply("", [](Scene& s) {
            if (s.editor.range == Vec2(0)) ensureRange(s);
            s.editor.previewsRange = false;
        });
        session.interactor.runAsync(thresholdEdit(session.scene()));
    });
}

void addOneClickCommands(CommandTable& table) {
    const Parameter at{"at", Parameter::Type::Point, -1e12, 1e12, "mm"};
    table.into("Segments#click", canSegment);
    table.addTools();
    for (const bool isLumen : {false, true}) {
        addAsync(
            table, isLumen ? "segment-lumen" : "segment-lesion", isLumen ? "Vessel lumen" : "Lesion", {at},
            [=](const Scene& s, const Values& values) { return clickedSegmentEdit(s, values.point(0), 0, isLumen); });
    }
    addAsync(table, "segment-lesion-across", "Lesion",
             {{"from", Parameter::Type::Point, -1e12, 1e12, "mm"}, {"to", Parameter::Type::Point, -1e12, 1e12, "mm"}},
             [](const Scene& s, const Values& values) {
                 return clickedSegmentEdit(s, midpointOf(values.point(0), values.point(1)),
                                           glm::length(values.point(1) - values.point(0)) / 2, false);
             });
    table.addRun(
        "resize-found", "Grow or shrink what the click found", "",
        {{"steps", Parameter::Type::Whole, -LesionHint::kMostSteps, LesionHint::kMostSteps}},
        [](Session& session, const Values& values) {
            resizeClickedSegment(session.document, values.whole(0), session.interactor.runAsync);
        },
        [](const Scene& s) { return s.editor.clicked.has_value(); });
    table.into("Segments#click", [](const Scene& s) {
        return canReformat(*s.activeLayer().displaySet) &&
               looksLikeCt(*s.activeLayer().displaySet, *s.activeLayer().volume);
    });
    for (std::size_t index = 0; index < kAnatomyNames.size(); ++index) {
        addAsync(table, fmt::format("segment-{}", kAnatomyNames[index]),
                 fmt::format("Find the {}", kAnatomyNames[index]), {},
                 [=](const Scene& s, const Values&) { return anatomyEdit(s, static_cast<Anatomy>(index)); });
    }
    table.addRun("remove-bone", "Remove bone from 3D and MIP slabs", "Alt+Y", {}, [](Session& session, const Values&) {
        session.interactor.runAsync(boneRemovalEdit(session.scene(), false));
    });
    table.addRun("ghost-bone", "Show bone as a ghost in 3D", "Alt+Shift+Y", {}, [](Session& session, const Values&) {
        session.interactor.runAsync(boneRemovalEdit(session.scene(), true));
    });
}

void addEffectCommands(CommandTable& table) {
    using Change = std::function<Region(const Region&, const Geometry&, const Values&, Job&)>;
    const auto addEffect = [&](const char* id, const char* label, std::vector<Parameter> parameters,
                               const Change& change) {
        addAsync(table, id, label, std::move(parameters), [=](const Scene& s, const Values& values) {
            return segmentEffect(s, label, [=](const Region& own, const Volume& volume, Job& job) {
                return change(own, volume.geometry(), values, job);
            });
        });
    };
    table.into("Segments#effects", hasSelectedSegment);
    addAsync(table, "grow-from-seeds", "Grow from seeds", {},
             [](const Scene& s, const Values&) { return seedGrowingEdit(s); });
    addEffect("interpolate-segment", "Interpolate between slices", {},
              [](const Region& own, const Geometry& geometry, const Values&, Job& job) {
                  return interpolatedBetweenSlices(own, geometry, job);
              });
    addEffect(
        "keep-largest-island", "Keep the largest island", {},
        [](const Region& own, const Geometry& geometry, const Values&, Job&) { return largestIsland(own, geometry); });
    addEffect("remove-small-islands", "Remove small islands", {{"below", Parameter::Type::Number, 0, 1e6, "ml"}},
              [](const Region& own, const Geometry& geometry, const Values& values, Job&) {
                  return withoutIslandsBelow(own, geometry, values.number(0));
              });
    addAsync(table, "split-islands", "Split into islands", {},
             [](const Scene& s, const Values&) { return islandSplittingEdit(s); });
    addEffect("fill-holes", "Fill holes", {},
              [](const Region& own, const Geometry&, const Values&, Job&) { return withHolesFilled(own); });
    addEffect("segment-margin", "Margin", {{"margin", Parameter::Type::Number, -50, 50, "mm"}},
              [](const Region& own, const Geometry& geometry, const Values& values, Job& job) {
                  return values.number(0) < 0 ? eroded(own, geometry, -values.number(0), job)
                                              : dilated(own, geometry, values.number(0), job);
              });
    addEffect("smooth-segment", "Smooth", {{"radius", Parameter::Type::Number, 0, 20, "mm"}},
              [](const Region& own, const Geometry& geometry, const Values& values, Job& job) {
                  return smoothed(own, geometry, values.number(0), job);
              });
    addAsync(table, "combine-segments", "Combine segments",
             {Parameter::oneOf("operation", kCombinationNames), {"other", Parameter::Type::Text}},
             [](const Scene& s, const Values& values) {
                 return combiningEdit(s, values.choice<Combination>(0),
                                      segmentNamed(editedSeriesOf(s).segments(), values.text(1)));
             });
}

}  // namespace

void addSegmentCommands(CommandTable& table) {
    for (const auto add : {addOneClickCommands, addDrawingCommands, addEffectCommands, addSegmentListCommands,
                           addSelectedSegmentCommands})
        add(table);
}

}  // namespace trivox
