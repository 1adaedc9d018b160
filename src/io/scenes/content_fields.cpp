#include "io/scenes/packing.h"
#include "io/scenes/presentation_fields.h"
#include "io/scenes/scene_listing.h"
#include "scene/measurement/measured.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

void describeMotion(Fields& fields, Rigid& motion) {
    for (int axis = 0; axis < 3; ++axis) fields.direction(std::array{"x", "y", "z"}[axis], motion.linear[axis]);
    fields.vector("shift", motion.offset);
    fields.require(glm::determinant(motion.linear) > 0.9999, "must be a rotation, without mirroring or shear");
}

void describeLabels(Fields& fields, Labels& labels) {
    fields.flag("fill", labels.isFilled);
    fields.flag("outline", labels.isOutlined);
    const std::vector<LabelMap::Entry>& entries = labels.map->entries;
    fields.items("entries", entries.size(), kMaxLabels, [&](Fields& own, std::size_t index) {
        // By value, since the file may have gained or lost labels.
        LabelMap::Entry wanted = own.isReading() ? LabelMap::Entry{} : entries[index];
        own.whole("value", wanted.value, -5e9, 5e9);
        own.whole("sheet", wanted.sheet, 0, 1e6);
        const auto found = std::ranges::find_if(
            entries, [&](const auto& e) { return e.value == wanted.value && e.sheet == wanted.sheet; });
        if (found == entries.end()) return;
        LabelStyle& presentation = labels.styles[found - entries.begin()];
        own.text("name", presentation.name);
        own.colour("color", presentation.colour);
        own.flag("shown", presentation.isShown);
    });
}

/// For a label map whose file is missing, so that its names and colours are saved again.
Labels labelsListedIn(Fields& fields) {
    LabelMap map;
    fields.list("entries", map.entries, kMaxLabels, [](Fields& own, LabelMap::Entry& entry) {
        own.whole("value", entry.value, -5e9, 5e9);
        own.whole("sheet", entry.sheet, 0, 1e6);
    });
    return {std::make_shared<const LabelMap>(map), std::vector<LabelStyle>(map.entries.size())};
}

}  // namespace

void describeAxes(Fields& fields, SliceAxes& axes) {
    fields.direction("right", axes.right);
    fields.direction("down", axes.down);
    fields.require(std::abs(glm::dot(axes.right, axes.down)) < 0.02, R"(needs "right" and "down" at right angles)");
}

void describePair(Fields& fields, const char* key, Vec2& value) {
    std::array parts{value.x, value.y};
    fields.numbers(key, parts, -1e13, 1e13);
    value = {parts[0], parts[1]};
}

std::size_t SceneListing::describeSource(Fields& fields, const char* key, DisplaySetPtr& displaySet) const {
    const std::vector<LoadedSeries>& series = scene_.series;
    std::size_t index =
        fields.isReading() ? 0 : std::ranges::find(series, displaySet, &LoadedSeries::displaySet) - series.begin();
    fields.whole(key, index, 0, static_cast<double>(series.size()) - 1);
    displaySet = series[index].displaySet;
    return index;
}

void SceneListing::describeContent(Fields& fields) {
    fields.items("series", sourceCount_, sourceCount_,
                 [&](Fields& own, std::size_t source) { describeSeries(own, source); });
    fields.require(scene_.series.size() == sourceCount_, R"(needs one of "series" for each source)");
    fields.list("registrations", scene_.registrations, 2 * kMaxSeries, [&](Fields& own, Registration& registration) {
        describeSource(own, "moving", registration.moving);
        describeSource(own, "fixed", registration.fixed);
        own.choice("by", registration.kind, kRegistrationKindNames);
        describeMotion(own, registration.fixedFromMoving);
    });
    fields.list("fusions", scene_.fusions, kMaxSeries * kMaxSeries, [&](Fields& own, FusedPair& pair) {
        describeSource(own, "base", pair.base);
        const std::size_t fused = describeSource(own, "fused", pair.fused);
        own.flag("labels", pair.isLabelMap);
        own.require(pair.base != pair.fused && (!pair.isLabelMap || scene_.series[fused].labels.map),
                    "needs another series, with labels if it says so");
    });
    int lastId = 0;
    fields.list("annotations", scene_.annotations, kMaxAnnotations, [&](Fields& own, Annotation& annotation) {
        describeAnnotation(own, annotation);
        own.require(std::exchange(lastId, annotation.id) < annotation.id, "needs an id above that of the one before");
    });
}

void SceneListing::describeSeries(Fields& fields, std::size_t source) {
    const bool isLabelMap = fields.holds("labels", !fields.isReading() && scene_.series[source].labels.map);
    if (fields.isReading())
        scene_.series.push_back(
            static_cast<const LoadedSeries&>(defaults_.emplace_back(makers_.layer(source, isLabelMap))));
    LoadedSeries& series = scene_.series[source];
    fields.number("weight_kg", series.typedWeightKg, SuvInputs::kLeastKg, SuvInputs::kMostKg);
    if (isLabelMap) {
        fields.object("labels", [&](Fields& own) {
            if (own.isReading() && series.displaySet->missingSource) series.labels = labelsListedIn(own);
            describeLabels(own, series.labels);
        });
    }
    if (!fields.holds("mask", series.removed != nullptr)) return;
    std::string text = fields.isReading() ? "" : packed(*series.removed);
    fields.rawText("mask", text);
    if (!fields.isReading()) return;
    auto region = unpackedRegion(text);
    fields.require(region.has_value(), "has a damaged mask");
    series.removed = std::make_shared<const Region>(std::move(*region));
}

void SceneListing::describeAnnotation(Fields& fields, Annotation& annotation) {
    fields.whole("id", annotation.id, 1, 1e9);
    fields.choice("kind", annotation.kind, kAnnotationNames);
    describeSource(fields, "source", annotation.displaySet);
    const AnnotationInfo& info = annotation.info();
    fields.points("points", annotation.points, info.isOpenEnded ? kMaxAnnotationPoints : info.leastPoints);
    fields.require(annotation.isWhole(), "has too few points");
    describeAxes(fields, annotation.axes);
    fields.text("label", annotation.label, kMaxLabelBytes);
    describePair(fields, "label_shift", annotation.labelShift);
    fields.number("threshold", annotation.thresholdFraction, 0, 1);
    if (fields.isReading() || annotation.slab.thicknessMm > 0) describeSlab(fields, annotation.slab);
    std::erase_if(annotation.frames, [&](const HeldFrame& held) { return !holdsSeries(scene_, held.displaySet); });
    if (!fields.holds("frames", !annotation.frames.empty())) return holdFrames(scene_, kNoViewport, annotation);
    fields.list("frames", annotation.frames, kMaxSeries, [&](Fields& own, HeldFrame& held) {
        const std::size_t source = describeSource(own, "source", held.displaySet);
        own.whole("frame", held.frame, 0, 1e9);
        if (own.isReading() && !held.displaySet->missingSource) held = makers_.frame(source, held.frame);
    });
}

}  // namespace trivox
