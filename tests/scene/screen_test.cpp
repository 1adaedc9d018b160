
#include "scene/model/screen.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

TEST_CASE("Cells cover the screen pixel for pixel, however they are split, closed and dragged") {
    Random random(GENERATE(range(0U, 20U)));
    const int columns = 1 + random.below(kMaxGridSide);
    Screen screen = Screen::inRows(std::vector(columns * (1 + random.below(kMaxGridSide)), kNoViewport), columns);
    for (int step = 0; step < 60; ++step) {
        const std::size_t cell = random.below(static_cast<int>(screen.cells.size()));
        const std::vector<Divider> dividers = screen.dividers();
        const int kind = random.below(3);
        if (kind == 0) screen.split(cell, random.below(2));
        if (kind == 1) screen.remove(cell);
        if (kind == 2 && !dividers.empty())
            screen.move(dividers[random.below(static_cast<int>(dividers.size()))], random.between(-0.2, 1.2));
        REQUIRE((screen.isWhole() && screen.cells.size() <= kMaxCells));
    }
    std::size_t covered = 0;
    for (const Cell& cell : screen.cells) covered += Tile::of(cell, {1013, 767}, 0).size.area();
    CHECK(covered == 1013 * 767);
}

TEST_CASE("Closing the new half takes a split back") {
    const Screen grid = Screen::inRows({kAxial, kCoronal, kSagittal, k3d}, 2);
    Screen screen = grid;
    screen.remove(screen.split(GENERATE(0, 1, 2, 3), GENERATE(0, 1)).value());
    CHECK(screen == grid);
}

}  // namespace
}  // namespace trivox::test
