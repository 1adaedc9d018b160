
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE("NIfTI voxels land where a random sform puts them, packed or not") {
    Random random(GENERATE(range(0U, 8U)));
    const Field field = [](const PatientPoint& p) { return 7 * p.x + 13 * p.y + 29 * p.z; };
    const std::string file = niftiOf(random.grid({7, 5, 4}), field);
    const TemporaryFolder folder;
    CHECK(worstError(*loadVolume(folder.write("a.nii", file)), field) < 1e-3);
    // Beside a plain file of the same name, and as two gzip members.
    folder.write("a.nii", niftiOf(random.grid({7, 5, 4}), lopsidedBody));
    CHECK(worstError(*loadVolume(folder.write("a.nii.gz", gzipped(file.substr(0, 400)) + gzipped(file.substr(400)))),
                     field) < 1e-3);
}

TEST_CASE("A qform is used when there is no sform, with its handedness and units") {
    // A quarter turn about z, in metres, with the last axis reversed.
    NiftiHeader header({2, 2, 2}, 2);
    header.put<float>(76, {-1, 0.002F, 0.003F, 0.004F}).put<char>(123, {1}).put<std::int16_t>(252, {1});
    header.put<float>(256, {0, 0, std::sqrt(0.5F), 0.01F, 0.02F, 0.03F});
    const TemporaryFolder folder;
    const Geometry geometry = loadVolume(folder.write("q.nii", header.bytes + "12345678"))->geometry();
    CHECK(glm::length(geometry.patientFromVoxel({1, 1, 1}) - PatientPoint{-7, -22, 26}) < 1e-4);

    header.sform(uprightGrid({2, 2, 2}, Vec3(1)));
    CHECK_THAT(warningsOf(folder.write("both.nii", header.bytes + "12345678")),
               Contains("conflict") && Contains("mirror"));
}

TEMPLATE_TEST_CASE("NIfTI samples of every type keep their values", "", std::uint8_t, std::int8_t, std::uint16_t,
                   std::int16_t, std::uint32_t, std::int32_t, std::uint64_t, std::int64_t, float, double) {
    constexpr int kBytes = sizeof(TestType);
    const int code =
        std::is_floating_point_v<TestType>
            ? (kBytes == 4 ? 16 : 64)
            : (std::is_signed_v<TestType> ? std::array{256, 4, 8, 1024}
                                          : std::array{2, 512, 768, 1280})[std::countr_zero(sizeof(TestType))];
    const auto order = GENERATE(std::endian::little, std::endian::big);
    const float slope = GENERATE(2.5F, -3.0F);
    const std::vector<TestType> samples{0, 100, static_cast<TestType>(std::is_signed_v<TestType> ? -120 : 250)};
    const TemporaryFolder folder;
    const VolumePtr volume = loadVolume(folder.write(
        "t.nii", NiftiHeader({3, 1, 1}, code, order).put<float>(112, {slope, 7}).bytes + bytesOf(samples, order)));
    for (int i = 0; i < 3; ++i) CHECK(volume->valueAt({i, 0, 0}) == static_cast<double>(samples[i]) * slope + 7);
}

TEST_CASE("A pair opens from either half or its folder, once, and a NaN slope means none") {
    NiftiHeader header({2, 1, 1}, 2);
    header.put<float>(108, {0, NAN, NAN}).bytes.replace(344, 3, "ni1");
    const TemporaryFolder folder;
    folder.write("p.hdr", header.bytes.substr(0, 348));
    CHECK_THAT(errorOf([&] { catalogueOf(folder / "p.hdr"); }), Contains(".img"));
    folder.write("p.img", "AB");
    for (const Path& path : {folder / "p.hdr", folder / "p.img", folder.path()}) {
        CHECK(catalogueOf(path).displaySets.size() == 1);
        CHECK(loadVolume(path)->valueAt({1, 0, 0}) == 'B');
    }
    CHECK_THAT(warningsOf(folder.path()), Contains("no patient orientation"));
}

TEST_CASE("NIfTI-2 frames are read one at a time, and its sizes cannot overflow") {
    std::string header(544, '\0');
    const auto put = [&](std::size_t offset, const std::string& bytes) { header.replace(offset, bytes.size(), bytes); };
    put(0, bytesOf<std::int32_t>({540}) + "n+2");
    put(12, bytesOf<std::int16_t>({2, 8}) + bytesOf<std::int64_t>({4, 2, 1, 1, 3}));
    put(104, bytesOf<double>({1, 1, 1, 1}));
    put(168, bytesOf<std::int64_t>({544}));
    const TemporaryFolder folder;
    CHECK(loadVolume(folder.write("two.nii.gz", gzipped(header + "abcdef")), 2)->valueAt({1, 0, 0}) == 'f');
    put(24, bytesOf<std::int64_t>({(std::int64_t{1} << 62) + 4}));
    CHECK_THAT(errorOf([&] { catalogueOf(folder.write("huge.nii", header + "abcdef")); }), Contains("limits"));
}

TEST_CASE("A damaged NIfTI file is refused by name") {
    const std::string whole = niftiOf(uprightGrid({20, 20, 20}, Vec3(1)), lopsidedBody);
    std::string wrongChecksum = gzipped(whole);
    wrongChecksum[wrongChecksum.size() - 6] ^= 1;
    const auto [content, cause] =
        GENERATE_COPY(table<std::string, std::string>({{"", "empty"},
                                                       {whole.substr(0, 9000), "holds at most 8648"},
                                                       {gzipped(whole).substr(0, 3000), "ends after"},
                                                       {wrongChecksum, "corrupt"},
                                                       {NiftiHeader({2, -2, 2}, 2).bytes, "2 × -2 × 2"},
                                                       {NiftiHeader({2, 2, 2}, 1536).bytes, "data type 1536"}}));
    const TemporaryFolder folder;
    CHECK_THAT(errorOf([&, &content = content] { loadVolume(folder.write("bad.nii", content)); }),
               Contains("bad.nii") && Contains(cause));
}

TEST_CASE("The head phantom has the tissues and the asymmetry that it claims") {
    REQUIRE(largestDisplaySet(catalogueOf("phantom:head"))->isSynthetic);
    const VolumePtr head = loadVolume("phantom:head");
    CHECK(probe(*head, {-90, -110, 100}) == Approx(-1000).margin(12));
    CHECK(probe(*head, {0, 4, 93}) > 700);
    CHECK(probe(*head, {35, -21, 14}) == Approx(340).margin(12));
    CHECK(probe(*head, {33, 30, 36}) == Approx(74).margin(12));
    CHECK(probe(*head, {-33, 30, 36}) < 50);
    CHECK_THAT(errorOf([] { catalogueOf("phantom:none"); }), Contains("phantom:head"));
}

}  // namespace
}  // namespace trivox::test
