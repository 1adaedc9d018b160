// Overlays one by one, statistical maps, and boxes and looks by number.

#include "io/mesh_file.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Figures : TemporaryFolder {
    Image pictureOf(std::vector<std::string> call, const std::vector<std::string>& more = {}) const {
        call.insert(call.end(), more.begin(), more.end());
        call.insert(call.end(), {"-o", *this / "figure.png"});
        const Outcome outcome = runCli(call);
        INFO(outcome.err);
        REQUIRE(outcome.status == 0);
        return readPng(*this / "figure.png");
    }

    Grid grid = uprightGrid({61, 41, 21}, Vec3(1));
    Path block = write("block.nii", niftiOf(grid, [](const PatientPoint& p) { return p.x > 29.5 ? 0 : 1000; }));
};

TEST_CASE_METHOD(Figures, "Each overlay has its own switch, in slices and in 3D") {
    const std::vector<std::string> call{"export", "phantom:head", "--view", GENERATE("axial", "3d"),
                                        "--size", "500x420"};
    const Image none = pictureOf(call, {"--no-overlay", "colour-bar,scale,letters,text,crosshair"});
    std::vector<Image> each;
    for (const char* name : {"colour-bar", "scale", "letters", "text", "crosshair"}) {
        CAPTURE(name);
        each.push_back(pictureOf(call, {"--overlay", name}));
        CHECK(differenceOf(each.back(), none, 0).shareAbove > 0);
    }
    // Each draws in a place of its own, so together they cover about the sum.
    double sum = 0;
    for (const Image& own : each) sum += differenceOf(own, none, 0).shareAbove;
    CHECK(differenceOf(pictureOf(call, {"--overlay", "colour-bar,scale,letters,text,crosshair"}), none, 0).shareAbove ==
          Approx(sum).epsilon(0.05));
    CHECK(runCli({"render", "phantom:head", "--overlay", "legend", "-o", *this / "a.png"}).status == 2);
}

TEST_CASE_METHOD(Figures, "Text has its size in points, and the file says its dots per inch") {
    const std::vector<std::string> call{"slice",    block,    "--size",    "600x600",
                                        "--window", "1,5000", "--overlay", "letters"};
    const auto letterHeightAt = [&](const char* points, const char* dpi) {
        const Image image = pictureOf(call, {"--font-pt", points, "--dpi", dpi});
        int rows = 0;
        for (int y = 0; y < 200; ++y)
            rows += std::any_of(&image.pixels[image.indexOf(200, y)], &image.pixels[image.indexOf(400, y)],
                                [](std::uint32_t p) { return (p & 255) > 128; })
                        ? 1
                        : 0;
        return rows;
    };
    CHECK(letterHeightAt("8", "300") == Approx(letterHeightAt("24", "100")).margin(1));
    // Capitals are about three quarters of the size, and these letters a twelfth larger than most text.
    CHECK(letterHeightAt("12", "300") == Approx(12.0 * 300 / 72 * 0.73 * 13 / 12).margin(3));
    for (const char* name : {"a.png", "a.jpg", "a.tif"}) {
        REQUIRE(runCli({"render", block, "--size", "32x32", "--dpi", "300", "-o", *this / name}).status == 0);
        CHECK_THAT(
            runProgram({"/usr/bin/python3", "-c",
                        "import sys, PIL.Image; print([round(n) for n in PIL.Image.open(sys.argv[1]).info['dpi']])",
                        *this / name})
                .out,
            Contains("[300, 300]"));
    }
}

TEST_CASE_METHOD(Figures, "A statistical map shows both tails past a hard threshold, and nothing outside itself") {
    const Path map =
        write("t.nii", niftiOf(uprightGrid({41, 21, 21}, Vec3(1)), [](const PatientPoint& p) { return 10 * p.x; }));
    const std::vector<std::string> call{"export",
                                        block,
                                        "--fuse",
                                        map,
                                        "--view",
                                        "axial",
                                        "--size",
                                        "610x410",
                                        "--window",
                                        "1,5000",
                                        "--do=fused-window -200 200",
                                        "--do=fused-colours cold-hot",
                                        "--backend",
                                        GENERATE("cpu", "gl")};
    const auto tailsIn = [&](const std::string& tails) {
        const Image image = pictureOf(call, {"--do=fused-threshold 83 " + tails});
        std::array<int, 2> counts{};
        for (int x = 0; x < 610; ++x) {
            const Index3 colour = image.rgbAt(x, 205);
            if (colour.b > colour.r + 20) ++counts[x < 305 ? 0 : 1];
            if (colour.r > colour.b + 20) counts[x < 305 ? 0 : 1] += 1000;
            CHECK(image.rgbAt(x, 20) == Index3(0));
        }
        return counts;
    };
    const Image whole = pictureOf({"export", block, "--view", "axial", "--size", "610x410", "--window", "1,-5000"});
    const double pixelsPerMm =
        static_cast<double>(std::ranges::count_if(std::span(&whole.pixels[whole.indexOf(0, 205)], 610),
                                                  [](std::uint32_t p) { return (p & 255) > 0; })) /
        61;
    const double tailPixels = (20.5 - 8.3) * pixelsPerMm;
    const std::array both = tailsIn("both");
    CHECK((both[0] == Approx(tailPixels).margin(1.5) && both[1] / 1000.0 == Approx(tailPixels).margin(1.5)));
    CHECK(tailsIn("upper") == std::array{0, both[1]});
    CHECK(tailsIn("lower") == std::array{both[0], 0});
}

TEST_CASE_METHOD(Figures, "A crop box takes its centre, size and turn as numbers, and keeps them in a scene") {
    REQUIRE(runCli({"scene", block, "--do=crop-box 4,-3,1 24,8,6 0,0,30", "-o", *this / "b.trivox"}).status == 0);
    REQUIRE(runCli({"mesh", *this / "b.trivox", "--as-shown", "--level", "500", "-o", *this / "box.stl"}).status == 0);
    Job job;
    Vec3 reachMm(0);
    for (const glm::vec3& point : readStlFile(*this / "box.stl", job).mesh.points)
        reachMm =
            glm::max(reachMm, glm::abs((Vec3(point) - Vec3(4, -3, 1)) * rotationAbout({0, 0, 1}, glm::radians(30.0))));
    CHECK(glm::length(reachMm - Vec3(12, 4, 3)) < 1);
}

}  // namespace
}  // namespace trivox::test
