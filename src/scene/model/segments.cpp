#include "scene/model/segments.h"

#include <fmt/core.h>

#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

std::vector<RegionPtr> removingRegionsOf(const LoadedSeries& series) {
    std::vector<RegionPtr> regions;
    for (const Segment& segment : series.segments()) {
        if (segment.removes()) regions.push_back(segment.region);
    }
    return regions;
}

}  // namespace

void changeSegments(LoadedSeries& series, const std::function<void(Segmentation&)>& change) {
    const Segmentation before = series.segmentation ? *series.segmentation : Segmentation{};
    Segmentation after = before;
    change(after);
    if (after == before) return;
    const std::vector<RegionPtr> removing = removingRegionsOf(series);
    series.segmentation = after.segments.empty() ? nullptr : std::make_shared<const Segmentation>(std::move(after));
    if (removingRegionsOf(series) == removing) return;
    series.removed = nullptr;
    for (const Segment& segment : series.segments()) {
        if (!segment.removes()) continue;
        const RegionPtr own = segment.on(Geometry(series.grid()));
        series.removed = series.removed ? std::make_shared<const Region>(*series.removed | *own) : own;
    }
}

void changeSegments(Scene& scene, const DisplaySetPtr& displaySet, const std::function<void(Segmentation&)>& change) {
    changeSeries(scene, DisplaySetPtr(displaySet), [&](LoadedSeries& series) { changeSegments(series, change); });
}

int addSegments(Segmentation& segmentation, const std::vector<Segment>& segments) {
    // Planning systems draw outlines alone, since the body lies round all else.
    if (segmentation.segments.empty() && !segments.empty() && segments[0].contours) segmentation.isFilled = false;
    int first = 0;

    for (const Segment& segment : segments) {
        const auto known = std::ranges::find_if(segmentation.segments, [&](const Segment& own) {
            return own.isAsRead && own.origin == segment.origin && *own.region == *segment.region;
        });
        if (known != segmentation.segments.end()) known->isOverlay = segment.isOverlay;
        const int id = known != segmentation.segments.end() ? known->id : segmentation.add(segment).id;
        first = first != 0 ? first : id;
    }
    return first;
}

Segment blankSegmentOf(const LoadedSeries& series) {
    const Geometry& geometry = series.volume->geometry();
    const DisplaySetKind kind = series.displaySet->kind;
    return {.colour = series.segmentation ? series.segmentation->freeColour() : labelColour(1),
            .geometry = std::make_shared<const Geometry>(geometry),
            .region = std::make_shared<const Region>(geometry.size()),
            .frame = kind == DisplaySetKind::Stack || kind == DisplaySetKind::Clip ? std::optional(series.frame)
                                                                                   : std::nullopt};
}

std::vector<const LoadedSeries*> segmentedSeriesIn(const Scene& scene, ViewportId view) {
    const Viewport& viewport = scene.viewport(view);
    const std::vector<const Layer*> fused = viewport.fused();
    std::vector<const LoadedSeries*> all{&viewport.base()};
    all.insert(all.end(), fused.begin(), fused.end());
    for (const LoadedSeries& other : scene.series) {
        if (other.segmentation && other.displaySet->kind == DisplaySetKind::Volume &&
            viewport.layerOf(other.displaySet) == nullptr &&
            shareFrameOfReference(*other.displaySet, *viewport.base().displaySet))
            all.push_back(&other);
    }
    return all;
}

std::vector<const Segment*> segmentsIn(const Scene& scene, ViewportId view, const LoadedSeries& series) {
    const LoadedSeries& base = scene.layerOf(view);
    std::vector<const Segment*> segments;
    for (const Segment& segment : series.segments()) {
        // An object is read for each series that it lies on.
        const bool isOfOthers =
            series.displaySet != base.displaySet &&
            (segment.isCut ||
             (!segment.origin.empty() && std::ranges::count(base.segments(), segment.origin, &Segment::origin) > 0));
        if (segment.liesOn(series.frame) && !isOfOthers) segments.push_back(&segment);
    }
    return segments;
}

RegionPtr removedFromSlab(const LoadedSeries& series, const Slab& slab) {
    const bool isCut =
        series.segmentation && series.segmentation->cutsSlabs && slab.thicknessMm > 0 && slab.mode == SlabMode::Maximum;
    return isCut ? series.mask() : nullptr;
}

const LoadedSeries& editedSeriesOf(const Scene& scene) {
    const std::vector<const LoadedSeries*> all = segmentedSeriesIn(scene, scene.activeViewport);
    const auto chosen = std::ranges::find(all, scene.editor.series, &LoadedSeries::displaySet);
    return chosen != all.end() ? **chosen : *all[0];
}

const Segment* selectedSegmentOf(const Scene& scene) {
    const LoadedSeries& series = editedSeriesOf(scene);
    const bool isChosen = series.displaySet == scene.editor.series && series.segmentation;
    return isChosen ? series.segmentation->find(scene.editor.selected) : nullptr;
}

void selectSegment(Scene& scene, DisplaySetPtr series, int id) {
    if (series != scene.editor.series || id != scene.editor.selected) scene.editor.clicked.reset();
    scene.editor.series = std::move(series);
    scene.editor.selected = id;
    if (id != 0) scene.selectedAnnotation = 0;
}

void addSegment(Scene& scene, const std::string& name) {
    const DisplaySetPtr series = editedSeriesOf(scene).displaySet;
    changeSegments(scene, series, [&, blank = blankSegmentOf(editedSeriesOf(scene))](Segmentation& all) {
        Segment& added = all.add(blank);
        added.name = name.empty() ? fmt::format("Segment {}", added.label) : name;
        selectSegment(scene, series, added.id);
    });
}

void changeSelectedSegment(Scene& scene, const std::function<void(Segment&)>& change) {
    if (selectedSegmentOf(scene) == nullptr)
        throw FileError("The scene", "no segment is selected", "Select one, or add one.");
    changeSegments(scene, scene.editor.series, [&](Segmentation& all) { change(*all.find(scene.editor.selected)); });
}

Vec2 editedRangeOf(const Scene& scene) {
    return scene.editor.range / shownScaleOf(editedSeriesOf(scene));
}

void editSelectedSegment(Scene& scene, const SegmentEdit& edit) {
    const Segment* selected = selectedSegmentOf(scene);
    if (selected == nullptr || !selected->liesOn(editedSeriesOf(scene).frame)) {
        if (edit.kind == SegmentEdit::Kind::Remove) return;
        addSegment(scene, "");
    }
    const LoadedSeries series = editedSeriesOf(scene);
    if (edit.region.size() != series.volume->geometry().size()) return;
    const EditMask mask{scene.editor.keepsToRange ? std::optional(editedRangeOf(scene)) : std::nullopt,
                        scene.editor.overlap};
    scene.editor.clicked.reset();
    changeSegments(scene, series.displaySet, [&](Segmentation& all) {
        applyEdit(all, scene.editor.selected, edit, *series.volume, series.frame, mask);
        // Nobody draws what they cannot see.
        all.find(scene.editor.selected)->isShown = true;
    });
}

}  // namespace trivox
