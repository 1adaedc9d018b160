
#include "io/panorama_file.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

using Catch::Contains;

Panorama parsed(const std::string& bytes) {
    Job job;
    return parsePanorama(bytes, "room.hdr", job);
}

// Radiances of (4, 2, 1) and (0.25, 0.25, 0.5), to within half a step of the mantissa.
const std::string kWarm = "\x80\x40\x20\x83";
const std::string kCool = "\x40\x40\x80\x80";

std::string repeated(const std::string& text, int count) {
    std::string all;
    while (count-- > 0) all += text;
    return all;
}

TEST_CASE("A panorama reads alike in every packing and order of rows") {
    // Of 8 × 4 pixels, the top left 3 × 2 are warm.
    const std::string warmRow = repeated(kWarm, 3) + repeated(kCool, 5);
    const std::string coolRow = repeated(kCool, 8);
    const Panorama plain =
        parsed("#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 4 +X 8\n" + repeated(warmRow, 2) + repeated(coolRow, 2));
    CHECK(plain.radianceFrom(glm::normalize(Vec3(-1, 1, 0))).r == Approx(4).epsilon(0.01));
    CHECK(plain.radianceFrom(glm::normalize(Vec3(1, 1, 0))).b == Approx(0.5).epsilon(0.01));
    CHECK(plain.radianceFrom(glm::normalize(Vec3(-1, -1, 0))).b == Approx(0.5).epsilon(0.01));

    std::string packedWarm("\2\2\0\10", 4);
    std::string packedCool = packedWarm;
    for (int channel = 0; channel < 4; ++channel) {
        packedWarm += "\3" + std::string(3, kWarm[channel]) + "\x85" + kCool[channel];
        packedCool += std::string("\x88") + kCool[channel];
    }
    CHECK(parsed("#?RGBE\r\n# a remark\r\nEXPOSURE=2\r\n\r\n-Y 4 +X 8\r\n" + repeated(packedWarm, 2) +
                 repeated(packedCool, 2))
              .texels == plain.texels);
    CHECK(parsed("#?RADIANCE\n\n+Y 4 -X 8\n" + repeated(kCool + "\1\1\1\7", 2) +
                 repeated(kCool + "\1\1\1\4" + repeated(kWarm, 3), 2))
              .texels == plain.texels);
}

TEST_CASE("A large panorama keeps the light of a small sun") {
    std::string pixels = repeated(kCool, 1024 * 512);
    pixels.replace(0, 4, "\x80\x80\x80\x8B");
    CHECK(Panorama::radianceOf(parsed("#?RADIANCE\n\n-Y 512 +X 1024\n" + pixels).texels[0]).r ==
          Approx((1024 + 15 * 0.25) / 16).epsilon(0.015));
}

TEST_CASE("A file that is no panorama is refused with its cause") {
    const auto [bytes, cause] = GENERATE(
        table<std::string, std::string>({{"P6 2 1 255", "not a Radiance picture"},
                                         {"#?RADIANCE", "header does not end"},
                                         {"#?RADIANCE\nFORMAT=32-bit_rle_xyze\n\n-Y 1 +X 2\n", "not RGB"},
                                         {"#?RADIANCE\n\n+X 2 -Y 1\n", "by columns"},
                                         {"#?RADIANCE\n\n-Y 500000 +X 1000000\n", "32768"},
                                         {"#?RADIANCE\n\n-Y 4 +X 4\n", "no whole panorama"},
                                         {"#?RADIANCE\n\n-Y 1 +X 2\n" + kWarm, "cut short"},
                                         {"#?RADIANCE\n\n-Y 1 +X 2\n" + kWarm + "\1\1\1\2", "damaged"},
                                         {"#?RADIANCE\n\n-Y 4 +X 8\n" + std::string("\2\2\0\10\x89\1", 6), "damaged"},
                                         {"#?RADIANCE\n\n-Y 1 +X 2\n" + std::string(8, '\0'), "black"}}));
    CHECK_THAT(errorOf([text = bytes] { parsed(text); }), Contains("room.hdr") && Contains(cause));
}

}  // namespace
}  // namespace trivox::test
