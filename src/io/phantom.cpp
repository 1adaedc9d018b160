#include "io/phantom.h"

#include "core/embedded.h"
#include "io/header_fields.h"
#include "io/json_document.h"
#include "volume/solid_model.h"

namespace trivox {
namespace {

constexpr std::string_view kPrefix = "phantom:";

JsonDocument recipeOf(const EmbeddedFile& file) {
    return {file.content, file.name, "trivox-phantom", 1};
}

Path pathOf(const EmbeddedFile& file) {
    return std::string(kPrefix) + Path(file.name).stem().stem().string();
}

/// A tube's "path" is a Catmull-Rom spline through its points; it is cut into short cones.
std::vector<Shape> tubeShapes(const JsonNode& node, const Shape& style) {
    constexpr int kPiecesPerSpan = 4;
    std::vector<Vec3> points;
    for (const JsonNode& point : node["path"].items()) points.push_back(point.triple());
    const double firstRadius = node["radius"].number();
    const double lastRadius = node.has("end_radius") ? node["end_radius"].number() : firstRadius;
    const int spans = static_cast<int>(points.size()) - 1;
    const int pieces = spans == 1 ? 1 : spans * kPiecesPerSpan;
    const auto along = [&](double fraction) {
        const int span = std::min(static_cast<int>(fraction * spans), spans - 1);
        const double t = fraction * spans - span;
        const auto p = [&](int offset) { return points[std::clamp(span + offset, 0, spans)]; };
        return p(0) +
               0.5 * t *
                   (p(1) - p(-1) +
                    t * (2.0 * p(-1) - 5.0 * p(0) + 4.0 * p(1) - p(2) + t * (3.0 * (p(0) - p(1)) + p(2) - p(-1))));
    };
    std::vector<Shape> shapes(pieces, style);
    for (int piece = 0; piece < pieces; ++piece) {
        const double from = 1.0 * piece / pieces;
        const double to = (piece + 1.0) / pieces;
        shapes[piece].form = Cone{along(from), along(to), std::lerp(firstRadius, lastRadius, from),
                                  std::lerp(firstRadius, lastRadius, to)};
        shapes[piece].continuesPrevious = piece > 0;
    }
    return shapes;
}

void appendShapes(const JsonNode& node, std::vector<Shape>& into) {
    Shape style;
    style.operation = node.has("op") ? static_cast<Shape::Operation>(node["op"].choice({"add", "cut", "keep"}))
                                     : Shape::Operation::Add;
    style.blendMm = node.has("blend") ? node["blend"].number(0) : 0;
    style.isMirrored = node.has("mirror") && node["mirror"].flag();
    std::vector<Shape> shapes{style};
    if (node.has("path")) {
        shapes = tubeShapes(node, style);
    } else {
        shapes[0].form = Ellipsoid{node["centre"].triple(), node["radii"].triple()};
    }
    const int copies = node.has("copies") ? static_cast<int>(node["copies"].number(1)) : 1;
    for (int copy = 0; copy < copies; ++copy) {
        for (Shape shape : shapes) {
            if (copy > 0) shape.offsetMm = node["step"].triple() * (1.0 * copy);
            into.push_back(shape);
        }
    }
}

/// Later solids paint over earlier ones.
void appendSolids(const JsonNode& owner, SolidModel& model) {
    for (const JsonNode& node : owner["solids"].items()) {
        Solid& solid = model.solids.emplace_back();
        for (const JsonNode& shape : node["shapes"].items()) appendShapes(shape, solid.shapes);
        for (const JsonNode& coat : node["coats"].items()) {
            solid.coats.push_back(
                {coat["depth"].number(), coat["value"].number(), coat.has("folds") ? coat["folds"].number() : 0});
        }
    }
}

/// `series` is the recipe itself, unless that lists studies.
DisplaySet phantomSeriesOf(const EmbeddedFile& file, const JsonNode& recipe, const JsonNode& series, SolidModel model) {
    const Grid grid =
        plainGrid(Index3(series["size"].triple(1)), series["spacing"].triple(), series["origin"].triple());
    model.noise = series["noise"].number(0);
    DisplaySet displaySet;
    displaySet.source = pathOf(file);
    displaySet.description = series["description"].text();
    displaySet.modality = recipe["modality"].text();
    displaySet.units = recipe["units"].text();
    displaySet.geometry = Geometry(grid);
    displaySet.isSynthetic = true;
    displaySet.storedWindows = {StoredWindow{{series["window"]["width"].number(), series["window"]["level"].number()}}};
    displaySet.load = [model, grid](int, Job& job) { return LoadedFrame{voxelise(model, grid, job), {}}; };
    return displaySet;
}

std::vector<DisplaySet> phantomOf(const EmbeddedFile& file) {
    const JsonDocument document = recipeOf(file);
    const JsonNode recipe = document.root();
    SolidModel anatomy{recipe["background"].number(), 0, {}};
    appendSolids(recipe, anatomy);
    if (!recipe.has("studies")) return {phantomSeriesOf(file, recipe, recipe, anatomy)};
    std::vector<DisplaySet> all;
    for (const JsonNode& study : recipe["studies"].items()) {
        SolidModel model = anatomy;
        appendSolids(study, model);
        int number = 0;
        for (const JsonNode& series : study["series"].items()) {
            DisplaySet& own = all.emplace_back(phantomSeriesOf(file, recipe, series, model));
            own.number = ++number;
            own.studyUid = study["uid"].text();
            own.frameOfReferenceUid = own.studyUid + ".0";
            own.uid = own.seriesUid = own.studyUid + "." + std::to_string(number);
            own.studyDescription = study["description"].text();
            own.identity = {recipe["name"].text(), "SAMPLE", "", "", "", study["date"].text()};
            own.acquisition.bodyPart = recipe["body_part"].text();
        }
    }
    return all;
}

}  // namespace

std::vector<PhantomInfo> builtInPhantoms() {
    std::vector<PhantomInfo> phantoms;
    for (const EmbeddedFile& file : embeddedFilesIn("data/phantoms/")) {
        phantoms.push_back({pathOf(file), recipeOf(file).root()["description"].text()});
    }
    return phantoms;
}

bool isPhantomPath(const Path& path) {
    return path.native().starts_with(kPrefix);
}

std::vector<DisplaySet> readPhantom(const Path& path) {
    std::string known;
    for (const EmbeddedFile& file : embeddedFilesIn("data/phantoms/")) {
        if (pathOf(file) == path) return phantomOf(file);
        known += (known.empty() ? "" : ", ") + pathOf(file).string();
    }
    throw FileError(path, "there is no such built-in sample", "Choose one of " + known + ".");
}

}  // namespace trivox
