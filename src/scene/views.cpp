#include "scene/views.h"

#include <utility>
#include "scene/comparison.h"
#include "scene/curved.h"
#include "scene/defaults.h"
#include "scene/layers.h"
#include "scene/layout.h"
#include "scene/slicing.h"
#include "scene/stacks.h"
#include "scene/visits.h"
#include "scene/volume_views.h"

namespace trivox {

namespace {

/// Returns false unless it was drawn across the curve on show.
bool goToCrossSection(Scene& scene, const Annotation& annotation) {
    const Annotation* shown = shownCurveOf(scene);
    if (shown == nullptr || shown->displaySet != annotation.displaySet) return false;
    const Curve curve(shown->points);
    const Curve::Station station = curve.at(curve.nearestAlongMm(annotation.anchor()));
    const Vec3 normal = annotation.axes.normal();
    const auto isAlong = [&](const Vec3& other, double sine) { return glm::length(glm::cross(normal, other)) < sine; };
    const bool isOfMainPlane =
        isAlong(scene.views[static_cast<std::size_t>(anatomicalOf(normal))].slice()->axes.normal(), 1e-6);
    if (!isAlong(station.tangent, 0.02) || (isOfMainPlane && scene.layout != Layout::Curved) ||
        glm::length(station.point - annotation.anchor()) > scene.curved.sectionWidthMm / 2)
        return false;
    moveAlongCurve(scene, station.alongMm);
    chooseLayout(scene, Layout::Curved);
    return true;
}

}  // namespace

std::size_t insertView(Scene& scene, const View& view) {
    const auto at = scene.views.insert(std::ranges::find_if(scene.views, &View::belongsToCurve), view);
    return at - scene.views.begin();
}

void removeView(Scene& scene, std::size_t view) {
    scene.views.erase(scene.views.begin() + static_cast<std::ptrdiff_t>(view));
    dropUnusedLayers(scene);
    keepViewIndicesValid(scene);
}

void keepViewIndicesValid(Scene& scene) {
    for (std::size_t* index : {&scene.activeView, &scene.featuredView, &scene.lastVolumeView})
        *index = std::min(*index, scene.views.size() - 1);
    if (!isPossible(scene, scene.layout)) chooseLayout(scene, Layout::Grid);
}

void settleViews(const Scene& before, Scene& scene) {
    const std::optional<Annotation>& sketched = scene.sketch.annotation;
    if (sketched && std::ranges::count(scene.layers, sketched->displaySet, &Layer::displaySet) == 0) scene.sketch = {};
    settleCurvedViews(scene);
    settleVolumeViews(before, scene);
    settleComparison(before, scene);
    settleStackViews(scene);
}

void showInView(Scene& scene, std::size_t view, const Layer& layer) {
    if (scene.views[view].belongsToCurve()) return;
    // Two 3D views never share a layer, since each has its own look.
    const auto isFree = [&](const Layer& shown) {
        const auto index = static_cast<std::size_t>(&shown - scene.layers.data());
        return shown.displaySet == layer.displaySet &&
               (scene.views[view].slice() != nullptr || std::ranges::none_of(scene.views, [&](const View& other) {
                    return &other != &scene.views[view] && other.volume() != nullptr && other.layer == index;
                }));
    };
    const auto shown = std::ranges::find_if(scene.layers, isFree);
    const std::size_t index = shown - scene.layers.begin();
    if (shown == scene.layers.end()) addLayer(scene, layer);
    scene.views[view].layer = index;
    dropUnusedLayers(scene);
    if (scene.views[view].hasRole(SliceRole::Compared)) return alignRoughly(scene, layer.displaySet, scene.layerOf(0));
    if (SliceView* slice = scene.views[view].slice()) {
        // A thick series is worth seeing only on its own slices.
        const Geometry& geometry = layer.volume->geometry();
        const int axis = acquiredAxis(geometry);
        if (geometry.size()[axis] < 8 || geometry.spacingMm()[axis] > 4 * geometry.grid().smallestSpacingMm())
            slice->kind = anatomicalOf(acquiredAxes(geometry).normal());
        slice->axes = homeAxesOf(geometry, slice->kind);
    }
    resetView(scene, view);
    if (sharesCrosshair(scene, view)) moveCrosshair(scene, view, scene.crosshair);
    scene.activeView = view;
}

void showInMainViews(Scene& scene, const Layer& layer) {
    const Scene before = std::exchange(scene, sceneOf(layer));
    if (before.isEmpty()) return;
    scene.display = before.display;
    scene.links = before.links;
    if (before.layout <= Layout::Slices && scene.layout != Layout::Single) chooseLayout(scene, before.layout);
    if (isOfAnotherPatient(before, layer.displaySet)) return;
    carryVisits(before, scene);
    scene.annotations = before.annotations;
    scene.absent = before.absent;
    const bool isKnown = std::ranges::count(before.layers, layer.displaySet, &Layer::displaySet) > 0;
    const Layer* known = isKnown ? &layerOfDisplaySet(before, layer.displaySet) : nullptr;
    if (isKnown) scene.layers[0] = *known;
    for (const Layer& other : before.layers) {
        if (&other != known) scene.layers.push_back(other);
    }
    // The scene's space is that of the main views' series.
    const Layer reference = scene.layers[0];
    const bool keepsSpace =
        canShareScene(*layer.displaySet, *before.layerOf(0).displaySet) && reference.alignment == Alignment{};
    for (Layer& other : scene.layers) {
        if (keepsSpace) break;
        const bool movedAsOne =
            other.alignment == reference.alignment && canShareScene(*other.displaySet, *layer.displaySet);
        other.alignment = {other.fusion.onto && !movedAsOne ? other.alignment.kind : Alignment::Kind::Own,
                           motionBetween(other, reference)};
    }
    for (Layer& other : scene.absent.layers) other.alignment.sceneFromPatient = motionBetween(other, reference);
    dropUnusedLayers(scene);
    if (scene.layers.size() + scene.absent.layers.size() > kMaxLayers)
        throw FileError(layer.displaySet->source, "too many series hold measurements or cuts already",
                        "Save the scene, and open the study afresh.");
}

void goToAnnotation(Scene& scene, int id) {
    if (scene.annotation(id) == nullptr) return;
    const Annotation annotation = *scene.annotation(id);
    const auto shows = [&](std::size_t view) { return showsAnnotationsOf(scene, view, annotation.displaySet); };
    std::vector<std::size_t> views = comparedViews(scene);
    views.insert(views.begin(), {static_cast<std::size_t>(anatomicalOf(annotation.axes.normal())), 0, 1, 2});
    if (std::ranges::none_of(views, shows))
        showInMainViews(scene, Layer(layerOfDisplaySet(scene, annotation.displaySet)));
    const std::size_t view = *std::ranges::find_if(views, shows);
    scene.selectedAnnotation = id;
    if (annotation.kind == AnnotationKind::Curve) return showCurve(scene, id);

    if (goToCrossSection(scene, annotation)) return;
    const Layer& own = layerOfDisplaySet(scene, annotation.displaySet);
    const std::size_t plane = view < kMainSlices ? view : views[0];
    if (annotation.info().isPlanar || std::ranges::all_of(annotation.points, [&](const PatientPoint& point) {
            return std::abs(glm::dot(point - annotation.points[0], annotation.axes.normal())) < 1e-6;
        })) {
        const Vec3 normal = motionBetween(own, scene.layerOf(plane)).linear * annotation.axes.normal();
        if (annotation.points.size() > 1 && annotation.kind != AnnotationKind::Sphere)
            turnPlaneTo(scene, plane, normal);
    }
    scene.crosshair = own.alignment.sceneFromPatient(annotation.anchor());
    for (const std::size_t compared : comparedViews(scene)) scene.views[compared].slice()->ownCrosshair.reset();
    // A zoomed view would show another part of the slice.
    for (std::size_t main = 0; main < kMainSlices; ++main) {
        SliceView& slice = *scene.views[main].slice();
        if (slice.zoom > 1.2) slice.panMm = crosshairOf(scene, main) - extentOf(scene, scene.layerOf(main)).centre();
    }
    scene.activeView = scene.comparedPlane = plane;
    if (view >= kMainSlices) return chooseLayout(scene, Layout::Compare);
    if (scene.layout == Layout::Volumes) chooseLayout(scene, Layout::Grid);
}

}  // namespace trivox
