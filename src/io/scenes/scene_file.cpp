#include "io/scenes/scene_file.h"

#include "io/scenes/absent.h"
#include "io/scenes/scene_listing.h"
#include "io/scenes/version_1.h"
#include "scene/layout/comparison.h"
#include "scene/layout/curved.h"
#include "scene/layout/viewports.h"
#include "scene/layout/volume_views.h"
#include "scene/measurement/measured.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

constexpr std::string_view kSceneFormat = "trivox-scene";
constexpr int kSceneVersion = 2;

void describePicture(Fields& fields, ScreenshotOptions& picture) {
    fields.flag("whole_layout", picture.isWholeLayout);
    fields.whole("width", picture.size.width, 1, kMaxPictureSide);
    fields.whole("height", picture.size.height, 1, kMaxPictureSide);
    fields.number("overlay_scale", picture.overlayScale, 0.01, 100);
    fields.flag("overlays", picture.hasOverlays);
    if (fields.holds("dpi", picture.dotsPerInch > 0)) fields.whole("dpi", picture.dotsPerInch, 0, 9600);
}

/// Files are named after patients.
void dropFileNames(Layer& layer) {
    layer.presentationState = nullptr;
    for (Surface& surface : layer.surfaces) surface.name = surface.recipe ? surface.name : "Surface";
    for (VolumeProperty* presentation :
         {&layer.volumeProperty, layer.lens.presentation ? &*layer.lens.presentation : &layer.volumeProperty}) {
        if (presentation->shader)
            presentation->shader = std::make_shared<const CustomShader>(
                CustomShader{presentation->shader->path.filename(), presentation->shader->source});
    }
}

void dropWorkThatNames(Scene& scene) {
    scene.keyImages.clear();
    scene.notes.clear();
    for (Annotation& annotation : scene.annotations) annotation.finding.reset();
}

/// With what is absent, the main series first, and only those closed viewports whose series it has.
Scene asStored(Scene scene) {
    takeAbsentBack(scene);
    std::ranges::stable_partition(scene.series, [main = scene.mainLayer().displaySet](const LoadedSeries& own) {
        return own.displaySet == main;
    });
    const auto isGone = [&](const Layer& layer) { return !holdsSeries(scene, layer.displaySet); };
    std::erase_if(scene.closedViewports, [&](const Viewport& closed) { return isGone(closed.base()); });
    for (Viewport& closed : scene.closedViewports) std::erase_if(closed.layers, isGone);
    for (KeyImage& keyImage : scene.keyImages) std::erase_if(keyImage.viewport.layers, isGone);
    return scene;
}

}  // namespace

std::string sceneText(const Scene& scene, const std::optional<Path>& folder, const ScreenshotOptions& picture) {
    Scene stored = asStored(scene);
    for (auto* viewports : {&stored.viewports, &stored.closedViewports}) {
        for (Viewport& viewport : *viewports) {
            if (!folder) dropFileNames(viewport.base());
        }
    }
    if (!folder) dropWorkThatNames(stored);
    for (LoadedSeries& series : stored.series) {
        changeSegments(series, [&](Segmentation& all) {
            for (Segment& segment : all.segments) {
                if (!folder) segment.finding.reset();
                if (!folder && !segment.isCut) segment.name = "Segment " + std::to_string(segment.label);
            }
        });
    }
    Json root{{"format", kSceneFormat}, {"version", kSceneVersion}};
    Fields fields(root);
    fields.items("sources", stored.series.size(), stored.series.size(),
                 [&](Fields& own, std::size_t index) { SourceRecord::of(stored.series[index], folder).describe(own); });
    fields.object("picture", [options = picture](Fields& own) mutable { describePicture(own, options); });
    Job job;
    SceneListing(stored, job).describe(fields);
    return jsonText(root);
}

StoredScene::StoredScene(std::string_view text, const Path& file) : file_(file) {
    const auto document = std::make_shared<JsonDocument>(text, file, kSceneFormat, kSceneVersion);
    version_ = document->version();
    if (version_ == 1) document->convert(sceneFromVersion1);
    document_ = document;
    const JsonNode root = document_->root();
    Fields fields(root);

    fields.list("sources", sources_, kMaxSeries, [](Fields& own, SourceRecord& source) { source.describe(own); });
    fields.require(!sources_.empty(), "has no sources");
    fields.object("picture", [&](Fields& own) { describePicture(own, picture_); });
}

Scene StoredScene::restore(const Makers& makers, Job& job) const {
    const JsonNode root = document_->root();
    Fields fields(root);
    Scene scene;
    SceneListing(scene, sources_.size(), makers, job).describe(fields);
    for (const LabelFile& file : std::exchange(scene.absent.labelFiles, {})) {
        if (file.base->missingSource || file.labels->missingSource) {
            scene.absent.labelFiles.push_back(file);
        } else {
            makers.labels(scene, file);
        }
    }
    if (!scene.series[0].displaySet->missingSource) setStandInsAside(scene);
    refreshLayers(scene);
    settleScene(Scene(scene), scene);
    return scene;
}

Scene StoredScene::restoreWithoutData(Job& job) const {
    std::vector<Layer> standIns;
    standIns.reserve(sources_.size());
    for (const SourceRecord& record : sources_) standIns.push_back(standInFor(record, file_));
    return restore({[&](std::size_t source) { return standIns[source]; }}, job);
}

}  // namespace trivox
