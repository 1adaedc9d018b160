
#include "interaction/view_mapping.h"
#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/model/document.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/slicing.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

Scene sceneOn(const Geometry& geometry) {
    return sceneOfVolume(volumeOf(geometry, VoxelType::UInt16, lopsidedBody));
}

TEST_CASE("Slice views are radiological, and neurological on request") {
    Scene scene = sceneOn(Geometry(uprightGrid({8, 9, 10}, {1, 1, 2})));
    const auto axesOf = [&](ViewportId view) { return sliceFrameOf(scene, view, {100, 80}).axes; };
    CHECK(axesOf(kAxial) == SliceAxes{{1, 0, 0}, {0, 1, 0}});
    CHECK(axesOf(kCoronal) == SliceAxes{{1, 0, 0}, {0, 0, -1}});
    CHECK(axesOf(kSagittal) == SliceAxes{{0, 1, 0}, {0, 0, -1}});
    scene.display.isNeurological = true;
    CHECK(axesOf(kAxial).right == Vec3(-1, 0, 0));
    CHECK(axesOf(kSagittal).right == Vec3(0, 1, 0));
}

TEST_CASE("Any series opens on its acquired slices, never mirrored, and scrolling visits each once") {
    Random random(GENERATE(range(0U, 40U)));
    const Grid grid = random.grid({7, 6, 9});
    std::vector<PatientPoint> origins;
    for (const double k : {0.0, 1.0, 2.0, 2.3, 5.0, 6.0, 7.0, 10.0, 11.0})
        origins.push_back(grid.patientFromVoxel({0, 0, k}));
    const Mat3& steps = grid.patientFromVoxel.linear;
    const Geometry geometry =
        random.below(2) == 0 ? Geometry(grid) : Geometry::ofSlices(7, 6, steps[0], steps[1], origins);
    Scene scene = sceneOn(geometry);
    const ViewportId view = scene.activeViewport;
    const SliceView slice = *scene.viewport(view).slice();
    CHECK(glm::dot(slice.axes.normal(), SliceAxes::of(slice.kind).normal()) > 0.57);
    CHECK(glm::dot(slice.axes.right, SliceAxes::of(slice.kind).right) > 0.3);

    scrollSlices(scene, view, -100);
    for (int k = 0; k < 9; ++k) {
        const SliceFrame frame = sliceFrameOf(scene, view, {50, 40});
        for (const Vec2& corner : {Vec2(0, 0), Vec2(50, 0), Vec2(0, 40)})
            CHECK(geometry.voxelFromPatient(frame.pointAt(corner)).z == Approx(k).margin(1e-6));
        scrollSlices(scene, view, 1);
    }
    CHECK(sliceNumberOf(scene, view).value_or(SliceNumber{}).index == 8);
}

TEST_CASE("A projected point lies on the ray through its position") {
    Random random(3);
    for (int round = 0; round < 30; ++round) {
        const Camera camera{PatientPoint::at(random.direction() * 200.0), PatientPoint::at(random.inCube(9)),
                            random.direction(), random.between(10, 90), round % 2 == 0};
        const Projection projection(camera, {300, 200});
        const PatientPoint point = PatientPoint::at(random.inCube(40));
        CHECK(
            glm::length(
                projection.rayThrough(projection.positionOf(point).value_or(Vec2(0))).at(projection.depthMmOf(point)) -
                point) < 1e-9);
    }
}

TEST_CASE("From the front, the patient's left is on the right and the head is up") {
    const Projection projection(Camera{}.framing(uprightGrid({9, 9, 9}, Vec3(1)), Side::Anterior), {100, 100});
    const Vec2 position = projection.positionOf({2, 0, 3}).value_or(Vec2(50));
    CHECK(position.x > 55);
    CHECK(position.y < 45);
}

TEST_CASE("A cube's section across its diagonal is a regular hexagon") {
    const CrossSection section =
        CrossSection::of({{}, glm::normalize(Vec3(1))}, CropBox{}.faces(uprightGrid({2, 2, 2}, Vec3(1))));
    REQUIRE(section.corners.size() == 6);
    for (const PatientPoint& corner : section.corners) CHECK(glm::length(corner.vec()) == Approx(std::sqrt(2)));
}

TEST_CASE("Every layout covers the area without overlap") {
    Scene scene = sceneOn(Geometry(uprightGrid({4, 4, 4}, Vec3(1))));
    scene.activeViewport = k3d;
    const auto [layout, count] = GENERATE(table<Arrangement, std::size_t>(
        {{Arrangement::FourViews, 4}, {Arrangement::OneLarge, 4}, {Arrangement::Slices, 3}, {Arrangement::Single, 1}}));
    arrange(scene, layout);
    const std::vector<Tile> tiles = scene.tiles({101, 67}, 0, 0);
    CHECK(tiles.size() == count);
    CHECK(std::ranges::count(tiles, scene.activeViewport, &Tile::view) == 1);
    Image cover({101, 67});
    for (const Tile& tile : tiles) {
        for (int index = 0; index < static_cast<int>(tile.size.area()); ++index) {
            ++cover.pixels.at(cover.indexOf(tile.x + index % tile.size.width, tile.y + index / tile.size.width));
        }
    }
    CHECK(std::ranges::count(cover.pixels, 1U) == 101L * 67);
}

TEST_CASE("One gesture is one undo step, and looking around is none") {
    Document document;
    document.replace(sceneOn(Geometry(uprightGrid({4, 4, 4}, Vec3(1)))));
    const Scene start = document.scene();
    const auto setLevel = [&](double level) {
        document.apply("Window", [&](Scene& s) { s.layerOf(kAxial).slicePresentation.window.level = level; });
    };
    document.beginGesture();
    for (const double level : {1, 2, 3}) setLevel(level);
    document.endGesture();
    document.apply("Look", [](Scene& s) { setCrosshair(s, kAxial, {7, 0, 0}); });

    CHECK(document.undoLabel() == "Window");
    document.undo();
    CHECK(document.scene().mainLayer() == start.mainLayer());
    CHECK(crosshairOf(document.scene(), kAxial).x == 7);
    CHECK(document.undoLabel().empty());
    document.redo();
    CHECK(document.scene().mainLayer().slicePresentation.window.level == 3);

    const Scene before = document.scene();
    document.beginGesture();
    setLevel(9);
    document.cancelGesture();
    CHECK(document.scene() == before);
}

}  // namespace
}  // namespace trivox::test
