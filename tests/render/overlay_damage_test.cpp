#include "render/overlay_damage.h"

#include "render/painter.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

OverlayItem randomOverlayItem(Random& random) {
    const auto place = [&] { return Vec2(random.between(-50, 450), random.between(-50, 350)); };
    const Stroke stroke{{1, 1, 0}, 1, random.between(1, 5), false, true};
    switch (random.below(4)) {
        case 0:
            return Polyline{{place(), place(), place()}, stroke};
        case 1:
            return Polygon{{place(), place(), place()}, {0, 1, 1}, stroke};
        case 2:
            return Dot{place(), random.between(2, 9)};
        default:
            return Label{.text = random.below(2) == 0 ? "WWW" : "Ĳ 12 mm²",
                         .position = place(),
                         .anchor = Vec2(random.below(3), random.below(3)) / 2.0,
                         .height = random.between(9, 30),
                         .isBold = true,
                         .hasPlate = true,
                         .quarterTurns = random.below(4)};
    }
}

TEST_CASE("Two overlays paint the same pixels outside their damage") {
    Random random(GENERATE(range(0U, 40U)));
    const Overlay before{randomOverlayItem(random), randomOverlayItem(random), randomOverlayItem(random)};
    Overlay after = before;
    CHECK(damageBetween(before, after, {400, 300}).empty());
    after[random.below(3)] = randomOverlayItem(random);
    if (random.below(2) == 0) after.push_back(randomOverlayItem(random));
    const auto paintedOutside = [areas = damageBetween(before, after, {400, 300})](const Overlay& overlay) {
        Image image({400, 300});
        std::ranges::fill(image.pixels, 0x808080);
        burnIn(image, overlay, 1);
        for (const PixelRect& area : areas) {
            for (int y = area.first.y; y < area.end.y; ++y)
                std::fill_n(&image.pixels[image.indexOf(area.first.x, y)], area.end.x - area.first.x, 0);
        }
        return image;
    };
    CHECK(differenceOf(paintedOutside(before), paintedOutside(after), 0).largest == 0);
}

TEST_CASE("A line that moves damages little of a view") {
    double area = 0;
    for (const PixelRect& own :
         damageBetween({Polyline{{{0, 0}, {2000, 1000}}, {}}}, {Polyline{{{0, 90}, {2000, 90}}, {}}}, {2000, 1000}))
        area += (own.end.x - own.first.x) * (own.end.y - own.first.y);
    CHECK(area < 0.15 * 2000 * 1000);
}

}  // namespace
}  // namespace trivox::test
