#include <fmt/format.h>
#include <set>

#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Study {
    Study() {
        for (int k = 0; k < 4; ++k) {
            DicomImage image;
            image.origin = {-2, -2, 3.0 * k};
            image.fill(positionCode).write(folder / ("ct/" + std::to_string(k)));
        }
    }

    TemporaryFolder folder;
    std::string ct = folder / "ct";
    std::string body = folder.write("body.nii", niftiOf(uprightGrid({40, 40, 20}, {1, 1, 2}), lopsidedBody));
    std::string out = folder / "out.png";
};

TEST_CASE_METHOD(Study, "A picture is never written over its own source") {
    REQUIRE(runCli({"slice", body, "-o", out}).status == 0);
    const std::string before = contentOf(out);
    for (const char* command : {"slice", "render"}) {
        CHECK_THAT(runCli({command, out, "--size", "9x9", "-o", out}).err, Contains("sources are never changed"));
        CHECK(contentOf(out) == before);
    }
    CHECK_THAT(runCli({"render", body, "--beside", out, "--size", "9x9", "-o", out}).err, Contains("never changed"));
}

TEST_CASE_METHOD(Study, "Numbered pictures are never written over the stack that they come from") {
    REQUIRE(runCli({"slice", body, "--size=20x20", "--repeat=3", "-o", folder / "ct/s1%02d.png"}).status == 0);
    std::filesystem::remove(folder / "ct/s100.png");
    const std::string before = contentOf(folder / "ct/s101.png");
    const auto command = GENERATE(std::array{"slice", "--repeat=2"}, std::array{"render", "--turntable=2"},
                                  std::array{"export", "--as=sweep"});
    const auto run = [&](const char* pattern) {
        return runCli({command[0], folder / "ct", command[1], "--size=9x9", "-o", folder / pattern});
    };
    CHECK_THAT(run("ct/../ct/s1%02d.png").err, Contains("s101.png") && Contains("never changed"));
    CHECK(contentOf(folder / "ct/s101.png") == before);
    CHECK_FALSE(std::filesystem::exists(folder / "ct/s100.png"));
    CHECK(run("ct/s2%02d.png").status == 0);
}

TEST_CASE_METHOD(Study, "A cinematic picture follows its seed and its panorama, and comes back from its scene") {
    // Red on the left, and blue on the right.
    const std::string room = folder.write("room.hdr", "#?RADIANCE\n\n-Y 1 +X 2\n\xF0\x02\x02\x82\x02\x02\xF0\x82");
    const auto pictureWith = [&](std::vector<std::string> flags) {
        flags.insert(flags.begin(), {"render", body, "--mode=cinematic", "--tf=ct-skin", "--size=60x60", "--samples=6",
                                     "--light=0,0,0", "--environment", room, "--environment-power=1", "-o", out});
        REQUIRE(runCli(flags).err.empty());
        return readPng(out);
    };
    const auto rednessIn = [](const Image& picture, int firstColumn) {
        int redness = 0;
        for (int index = 0; index < 30 * 60; ++index) {
            const Index3 rgb = picture.rgbAt(firstColumn + index % 30, index / 30);
            redness += rgb.r - rgb.b;
        }
        return redness;
    };
    const Image picture = pictureWith({});
    CHECK(rednessIn(picture, 0) > rednessIn(picture, 30));
    const Image turned = pictureWith({"--environment-turn=180"});
    CHECK(rednessIn(turned, 0) < rednessIn(turned, 30));
    CHECK(pictureWith({"--seed=0"}).pixels == picture.pixels);
    CHECK(pictureWith({"--seed=1"}).pixels != picture.pixels);
    CHECK(pictureWith({"--denoise=off"}).pixels != picture.pixels);

    const Image saved =
        pictureWith({"--seed=4", "--aperture=0.5", "--focus=1,-9,3", "--material=0.2,1,0.1", "--embed-scene"});
    std::filesystem::remove(room);
    const std::string again = folder / "again.png";
    REQUIRE(runCli({"render", out, "-o", again}).status == 0);
    CHECK(readPng(again).pixels == saved.pixels);
    CHECK_THAT(runCli({"render", body, "--environment", room, "-o", again}).err,
               Contains("room.hdr") && Contains("softbox"));
}

TEST_CASE_METHOD(Study, "info prints the agreed JSON, with the name only on request") {
    folder.write("ct/readme.txt", "text");
    const Outcome outcome = runCli({"info", ct, "--json"});
    const Json json = Json::parse(outcome.out);
    const Json expected = Json::parse(
        R"({"uid": "2.25.2000", "modality": "CT", "size": [6, 5, 4], "spacing_mm": [0.8, 1.1, 3.0], "frames": 1, "units": "HU", "warnings": []})");
    for (const auto& field : expected.items()) CHECK(json["series"][0][field.key()] == field.value());
    CHECK(json["skipped"][0]["path"] == ct + "/readme.txt");
    CHECK_THAT(outcome.out + outcome.err + runCli({"info", ct}).out, !Contains("Phantom"));
    CHECK(Json::parse(runCli({"info", ct, "--json", "--identity"}).out)["series"][0]["patient_name"] == "Test^Phantom");
}

TEST_CASE_METHOD(Study, "probe answers each point in order, with negative numbers in either spelling") {
    CHECK(runCli({"probe", ct, "--lps", "-2,-2,3", "--lps=-2.1,-2,9.4", "--lps", "50,0,0"}).out == "2047\n2221\nnan\n");
    CHECK(runCli({"probe", "--ijk", "5,0,0", ct, "--ijk=6,0,0"}).out == "1988\nnan\n");
    CHECK_THAT(runCli({"probe", folder.path(), "--ijk=0,0,0"}).err, Contains("largest of 2 series"));
    CHECK(runCli({"probe", folder.path(), "--series=2.25.2000", "--ijk=0,0,0"}).out == "1960\n");
}

TEST_CASE_METHOD(Study, "slice puts the patient's right on the left, and writes stacks") {
    const std::string backend = GENERATE("cpu", "gl");
    REQUIRE(runCli({"slice", body, "--plane=coronal", "--at=0,-9,0", "--size=41x41", "--pixel-mm=1", "--window=10,300",
                    "--backend", backend, "--repeat=2", "--advance-mm=12", "-o", folder / "s%03d.png"})
                .status == 0);
    // The bead is to the right and towards the head; the rod, 12 mm farther back, is to the left.
    CHECK(readPng(folder / "s000.png").rgbAt(8, 10).r == 255);
    CHECK(readPng(folder / "s000.png").rgbAt(27, 20).r == 0);
    CHECK(readPng(folder / "s001.png").rgbAt(27, 20).r == 255);
}

TEST_CASE_METHOD(Study, "A turntable turns the eye right-handed about up") {
    const auto render = [&](const std::string& eye, const std::string& frames, const std::string& name) {
        REQUIRE(runCli({"render", body, "--tf=ct-bone", "--size=48x40", "--look-at=0,0,0", "--eye", eye, "--turntable",
                        frames, "-o", folder / name})
                    .status == 0);
    };
    render("0,-100,0", "4", "f%d.png");
    render("100,0,0", "1", "left.png");
    CHECK(differenceOf(readPng(folder / "f1.png"), readPng(folder / "left.png"), 0).largest <= 1);
    CHECK(differenceOf(readPng(folder / "f3.png"), readPng(folder / "left.png"), 0).largest > 100);
}

TEST_CASE_METHOD(Study, "Every option of render changes the picture", "[slow]") {
    REQUIRE(runCli({"mesh", body, "--level=-500", "-o", folder / "skin.stl"}).status == 0);
    const auto pictureWith = [&](std::vector<std::string> arguments) {
        arguments.insert(arguments.begin(), {"render", body, "--size=64x48", "-o", out});
        const Outcome outcome = runCli(arguments);
        CAPTURE(outcome.err);
        REQUIRE(outcome.status == 0);
        return readPng(out).pixels;
    };
    std::set pictures{pictureWith({})};
    for (const std::vector<std::string>& arguments :
         std::vector<std::vector<std::string>>{{"--mode=xray"},
                                               {"--mode=cvp", "--threshold=0"},
                                               {"--mode=cvp", "--threshold=400"},
                                               {"--mida=0.5"},
                                               {"--band=40,100"},
                                               {"--iso", "-500", "--iso=300"},
                                               {"--iso=-500,0,1,0,0.2", "--tf=ct-bone"},
                                               {"--tf=auto"},
                                               {"--show=-5,-5,0"},
                                               {"--hide=7,3,0"},
                                               {"--density=0.2"},
                                               {"--tint=0,1,1"},
                                               {"--gradient-opacity=0,2000"},
                                               {"--interpolation=tricubic"},
                                               {"--classification=pre"},
                                               {"--gradient=sobel"},
                                               {"--gradient-voxels=3"},
                                               {"--filter=median"},
                                               {"--filter=gaussian", "--filter-voxels=2"},
                                               {"--light=40,20"},
                                               {"--ambient=0.6"},
                                               {"--shininess=2"},
                                               {"--style=metal"},
                                               {"--silhouette=1"},
                                               {"--depth-cue=1"},
                                               {"--curvature=1"},
                                               {"--exposure=1"},
                                               {"--white-balance=3000"},
                                               {"--gamma=2"},
                                               {"--crop=0,0.55,0,1,1,1"},
                                               {"--crop=0,0.55,0,1,1,1", "--cut-faces"},
                                               {"--lens=7,3,0,6"},
                                               {"--lens-shows=average"},
                                               {"--mesh", folder / "skin.stl"},
                                               {"--volume=off"},
                                               {"--beside=mip"},
                                               {"--beside", ct},
                                               {"--shader=glass"},
                                               {"--technique=view-slices"},
                                               {"--eye=7,-10,0", "--fly-to=7,0,0"}}) {
        CAPTURE(arguments);
        CHECK(pictures.insert(pictureWith(arguments)).second);
    }
}

TEST_CASE_METHOD(Study, "A shader's mistake, a technique that cannot be, and an empty surface are refused") {
    const Outcome broken = runCli({"render", body, "-o", out, "--shader", folder.write("mine.glsl", "\nint x = ;")});
    CHECK(broken.status == 1);
    CHECK_THAT(broken.err, Contains("mine.glsl") && Contains("line 2"));
    CHECK(runCli({"render", body, "-o", out, "--mode=median", "--technique=view-slices"}).status == 2);
    CHECK(runCli({"render", body, "-o", out, "--backend=cpu", "--technique=two-pass"}).status == 2);
    CHECK_FALSE(std::filesystem::exists(out));
    CHECK_THAT(runCli({"mesh", body, "--level=5000", "-o", folder / "none.stl"}).err, Contains("below 900"));
}

TEST_CASE_METHOD(Study, "tf convert picks one preset of several, and says what it assumed") {
    const std::string maps = folder.write(
        "maps.json", R"([{"Name": "A", "RGBPoints": [0,0,0,0]}, {"Name": "B", "RGBPoints": [0,1,0,0,9,0,0,1]}])");
    CHECK(runCli({"tf", "list", maps}).out == "A\nB\n");
    CHECK(runCli({"tf", "convert", maps, folder / "b.tf.json"}).status == 1);
    CHECK_THAT(runCli({"tf", "convert", maps, folder / "b.tf.json", "--name=b"}).err, Contains("No opacity"));
    CHECK(Json::parse(contentOf(folder / "b.tf.json"))["points"].back()["color"] == Json{0, 0, 1});
    CHECK(runCli({"tf", "convert", maps, maps, "--name=b"}).status == 2);
}

TEST_CASE_METHOD(Study, "histogram prints the mean and the spread of the voxels") {
    const Json json = Json::parse(runCli({"histogram", folder.write("four.raw", "\x02\x04\x04\x0A"), "--raw-size=4,1,1",
                                          "--raw-type=uint8", "--json"})
                                      .out);
    CHECK((json["voxels"] == 4 && json["min"] == 2 && json["max"] == 10 && json["mean"] == 5 && json["sd"] == 3));
}

TEST_CASE_METHOD(Study, "Wrong calls exit with 2 and unusable input with 1, and neither writes a picture") {
    const auto [extra, status, message] =
        GENERATE(table<std::string, int, std::string>({{"--size=0x5", 2, "--size"},
                                                       {"--size=9000x9000", 2, "8192"},
                                                       {"--eye=1,2", 2, "3 numbers"},
                                                       {"--up=0,1,0", 2, "line of sight"},
                                                       {"--mode=nice", 2, "dvr"},
                                                       {"--window=0,40", 2, "above 0"},
                                                       {"--clip=0,0,0,0,0,0", 2, "normal"},
                                                       {"--turntable=3", 2, "pattern"},
                                                       {"--step-mm=nan", 2, "--step-mm"},
                                                       {"--unknown", 2, "--unknown"},
                                                       {"--iso=1,2", 2, "1 or 4 or 5 numbers"},
                                                       {"--crop=0,0,0,1,1,0", 2, "corner"},
                                                       {"--light=0,0,9", 2, "intensity"},
                                                       {"--frames=2", 2, "--fly-to"},
                                                       {"--show=500,0,0", 2, "inside the volume"},
                                                       {"--shader=none", 1, "no such shader"},
                                                       {"--mesh=none.stl", 1, "none.stl"},
                                                       {"--tf=none", 1, "tf list"},
                                                       {"--frame=1", 1, "no frame 1"},
                                                       {"--series=9", 1, "no series 9"}}));
    const Outcome outcome = runCli({"render", body, "-o", out, extra});
    CHECK(outcome.status == status);
    CHECK_THAT(outcome.err, Contains(message));
    CHECK_FALSE(std::filesystem::exists(out));
}

/// The commands at and below `words`, as the help of each group lists them.
std::vector<std::string> commandsWithExamples(const std::vector<std::string>& words) {
    std::vector<std::string> call = words;
    call.emplace_back("--help");
    const Outcome help = runCli(call);
    const std::string name = fmt::format("{}", fmt::join(words, " "));
    CAPTURE(name);
    CHECK(help.status == 0);
    const std::size_t list = help.out.find("\nSubcommands:\n");
    if (list == std::string::npos) {
        const std::string example = help.out.substr(std::min(help.out.find("Example"), help.out.size()));
        CHECK_THAT(example, Contains("trivox-cli " + name));
        return {name};
    }
    std::vector<std::string> commands;
    for (const std::string_view line : split(std::string_view(help.out).substr(list), '\n')) {
        if (!line.starts_with("  ") || line[2] == ' ') continue;
        call.back() = split(line.substr(2), ' ')[0];
        std::ranges::copy(commandsWithExamples(call), std::back_inserter(commands));
    }
    return commands;
}

TEST_CASE("Every command has help with an example, and is in the manual") {
    const std::vector<std::string> commands = commandsWithExamples({});
    CHECK_THAT(commands, Catch::VectorContains<std::string>("info") && Catch::VectorContains<std::string>("pacs send"));
    std::string manual;
    for (const Path& page : filesEndingIn(TRIVOX_ROOT "/docs", ".md")) manual += contentOf(page);
    for (const std::string& command : commands) {
        CAPTURE(command);
        CHECK((manual.find("trivox-cli " + command) != std::string::npos ||
               manual.find("## " + command) != std::string::npos || manual.find("`" + command) != std::string::npos));
    }
}

TEST_CASE("The presets are listed, a call without a command is wrong, and the command line needs no toolkit") {
    CHECK_THAT(runCli({"tf", "list"}).out, Contains("ct-bone ") && Contains("pet-hot "));
    CHECK(runCli({}).status == 2);
    CHECK(runProgram({TRIVOX_BIN_FOLDER "/trivox", "--backend=none"}).status == 2);
    CHECK_THAT(runProgram({"ldd", TRIVOX_BIN_FOLDER "/trivox-cli"}).out, Contains("libc.so") && !Contains("gtk"));
}

TEST_CASE_METHOD(Study, "Without a driver, gl fails and auto falls back") {
    const auto statusWith = [&](const char* backend) {
        const std::string program = TRIVOX_BIN_FOLDER "/trivox-cli";
        return runProgram({"env", "__EGL_VENDOR_LIBRARY_FILENAMES=" + (folder / "none.json").string(), program, "slice",
                           body, "--size=8x8", "-o", out, backend})
            .status;
    };
    CHECK(statusWith("--backend=gl") == 1);
    CHECK(statusWith("--backend=auto") == 0);
}

}  // namespace
}  // namespace trivox::test
