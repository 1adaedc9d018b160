#include "scene/presentation/volume_numbers.h"
#include "tests/session/reading_room.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE("A command's text is checked against its parameters") {
    const auto [text, words] = GENERATE(table<const char*, const char*>({{"gird 2 2", "no command 'gird'"},
                                                                         {"grid 2", "from 1 to 4 for its columns"},
                                                                         {"grid 2 5", "not '5'"},
                                                                         {"grid 1.5 2", "whole"},
                                                                         {"grid 2 2 2", "takes 2 values"},
                                                                         {"set-exposure nan", "from -4 to 4 stops"},
                                                                         {"sync-group colour 1", "one of position"},
                                                                         {"find-point 1,2", "X,Y,Z"},
                                                                         {"show-series 1", "series"}}));
    CHECK_THROWS_WITH(CommandCall::parse(text), Contains(words));
    CHECK(CommandCall::parse("  show-series  2  T2 tse tra ").values.text(1) == "T2 tse tra");
}

TEST_CASE_METHOD(ReadingRoom, "Every number of the 3D view is set by its command, at both ends of its range") {
    for (const VolumeNumber& number : volumeNumbers()) {
        for (const double end : {number.lowest, number.highest}) {
            say({fmt::format("set-{} {}", number.id, end)});
            CHECK(number.get(presentation()) == end);
        }
    }
}

TEST_CASE("The command line runs the window's commands, and refuses what is not possible") {
    const TemporaryFolder folder;
    const auto exported = [&](const std::vector<std::string>& commands) {
        std::vector<std::string> words{"export", "phantom:orientation", "--size", "402x200", "-o", folder / "two.png"};
        for (const std::string& command : commands) words.insert(words.end(), {"--do", command});
        return runCli(words);
    };
    REQUIRE(exported({"layout-single", "split-right", "invert"}).status == 0);
    const Image image = readPng(folder / "two.png");
    for (const int x : {60, 100, 130})
        CHECK(image.rgbAt(x, 100).r + image.rgbAt(202 + x, 100).r == Approx(255).margin(1));
    CHECK(exported({"grid 9 9"}).status == 2);
    CHECK_THAT(exported({"show-as-curved"}).err, Contains("not possible"));
    CHECK_THAT(exported({"show-series 1 nothing"}).err, Contains("no listed series"));
}

}  // namespace
}  // namespace trivox::test
