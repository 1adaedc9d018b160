#include <fmt/format.h>

#include <algorithm>

#include "cli/pictures.h"
#include "cli/progress.h"
#include "cli/source.h"
#include "core/files.h"
#include "io/dicom/objects/presented_views.h"
#include "io/image_file.h"
#include "io/json_document.h"
#include "io/source_guard.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/layout/presented.h"
#include "scene/layout/viewports.h"
#include "scene/model/document.h"
#include "scene/presentation/presenting.h"
#include "scene/presentation/scale.h"
#include "scene/presentation/slicing.h"
#include "study/objects.h"
#include "workflows/documents/documents.h"
#include "workflows/layer_set.h"

namespace trivox::cli {
namespace {

DisplaySetPtr objectAt(const Path& path, std::initializer_list<DisplaySetKind> kinds, const char* wanted) {
    const Catalogue catalogue = withProgress([&](Job& job) { return listPaths({path}, job); });
    if (catalogue.objects.size() != 1 || !catalogue.displaySets.empty() ||
        std::ranges::count(kinds, catalogue.objects[0]->kind) == 0)
        throw FileError(path, fmt::format("it is not one {}", wanted), "List what it holds with trivox-cli info.");
    return catalogue.objects[0];
}

/// One pixel for each stored one.
Image pixelsOf(const Scene& scene, const PointedImage& image, Renderer& renderer) {
    const Geometry& geometry = image.layer.volume->geometry();
    const Vec2 size(geometry.size());
    auto request = std::get<SliceRequest>(requestFor(scene, scene.activeViewport, {1, 1}));
    request.frame = {pointOfPixel(geometry, image.slice, size / 2.0),
                     pixelStepsOf(geometry.grid(), image.state->quarterTurns, image.state->isMirrored), 1,
                     image.state->quarterTurns % 2 == 0 ? size : Vec2(size.y, size.x)};
    request.presentation.interpolation = Interpolation::Nearest;
    request.showsOverlayPlanes = false;
    return renderer.render(request).image;
}

void present(const Arguments& arguments) {
    const Path output = arguments.text("--output");
    if (!isImageFileName(output)) arguments.reject("--output", "a name that ends in .png, .jpg, .tif or .ppm");
    const DisplaySetPtr object =
        objectAt(arguments.text("STATE"), {DisplaySetKind::PresentationState}, "presentation state");
    if (!object->object.obstacle.empty())
        throw FileError(object->source, object->object.obstacle, "Open it in the program that made it.");
    Catalogue catalogue;
    const PointedImage image = withProgress([&](Job& job) {
        catalogue = scanPaths({arguments.all("--data").begin(), arguments.all("--data").end()}, job);
        const std::vector<dicom::PresentedView> views = dicom::presentedViewsOf(catalogue, object, job);
        if (views.empty())
            throw FileError(object->source, "none of its images is among the data", "Give their folder with --data.");
        const ImagePlace& place = views[0].place;
        std::vector<std::string> warnings;
        const Layer layer = loadLayer(place.displaySet, VolumeStore(), warnings, job, place.frame);
        if (!warnings.empty()) throw FileError(place.displaySet->source, warnings[0], kCopyAgain);
        return PointedImage{"", layer, place.slice, views[0].state};
    });
    for (const DisplaySetPtr& source : catalogue.displaySets) refuseToOverwrite(output, *source);
    for (const std::string& what : image.state->unapplied) printWarnings({"Not applied: " + what + "."});

    Scene scene;
    scene.activeViewport = addViewport(scene, makeViewport(scene, {image.layer}, ViewportKind::Stack));
    scene.screen = Screen::even({scene.activeViewport});
    perform([&](Scene& changed) { showPointedImage(changed, image); }, scene);
    const auto renderer = makeCpuRenderer();
    if (arguments.has("--pixels-only")) return writeImageFile(output, pixelsOf(scene, image, *renderer));

    const PixelSize size = arguments.size("--size").value_or(PixelSize{1024, 1024});
    holdFixedScales(scene, std::array{Monitor{size}});
    scene.display.text = arguments.has("--overlays") ? TextLevel::All : TextLevel::None;
    writeImageFile(output,
                   takeScreenshot(scene, {false, size, 1, true, arguments.has("--identity")}, strictly(*renderer)));
}

void printReport(const dicom::Report& report, bool isJson) {
    Json json{{"title", report.title}, {"text", report.text()}, {"measurements", Json::array()}};
    for (const dicom::Report::Number& number : report.numbers)
        json["measurements"].push_back(
            {{"name", number.name}, {"value", number.value ? Json(*number.value) : Json()}, {"units", number.units}});
    fmt::print("{}", isJson ? jsonText(json) : report.text());
}

void document(const Arguments& arguments) {
    using enum DisplaySetKind;
    const DisplaySetPtr object =
        objectAt(arguments.text("FILE"), {StructuredReport, KeyObjects, Document}, "report or document");
    const Path output = arguments.text("--output");
    if (arguments.has("--json") && arguments.has("--output"))
        throw UsageError("--json and --output exclude each other");
    if (arguments.has("--output")) refuseToOverwrite(output, *object);
    if (object->kind == Document) {
        if (!arguments.has("--output"))
            throw FileError(object->source, "it holds a document, and no structured report", "Write that out with -o.");
        return writeWholeFile(output, dicom::encapsulatedDocumentOf(*object));
    }
    const dicom::Report report = dicom::Report::read(*object, arguments.has("--identity"));
    arguments.has("--output") ? writeWholeFile(output, report.text()) : printReport(report, arguments.has("--json"));
}

}  // namespace

Subcommand presentCommand() {
    return {
        "present",
        "Show the first image of a DICOM presentation state",
        "Example:\n  trivox-cli present state.dcm --data study/ -o shown.png",
        {{"STATE", "FILE", "The presentation state", Option::Count::Required},
         {"--data", "PATH", "Where its images are; repeatable", Option::Count::Repeated},
         {"-o,--output", "FILE", "The picture", Option::Count::Required},
         {"--size", "WxH", "Of the picture [1024x1024]"},
         {"--pixels-only", "", "One pixel per stored pixel, through its LUTs, turn and flip; no area or annotations"},
         {"--overlays", "", "Add the text in the corners"},
         {"--identity", "", "Keep text that names the patient"}},
        [](const Arguments& arguments) {
            if (!arguments.has("--data")) throw UsageError("--data is required");
            present(arguments);
        }};
}

Subcommand documentCommand() {
    return {"document",
            "Print a structured report, or write out an encapsulated document",
            "A document is written as it is, and a report's free text may name the patient too.\n\n"
            "Example:\n  trivox-cli document report.dcm --json",
            {{"FILE", "FILE", "A DICOM file", Option::Count::Required},
             {"--json", "", "Print JSON"},
             {"--identity", "", "Keep the names of people, and the items that identify the patient"},
             {"-o,--output", "FILE", "Write the document, or the report's text"}},
            document};
}

}  // namespace trivox::cli
