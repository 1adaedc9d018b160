
#include <dcmtk/dcmdata/dcdatset.h>
#include <dcmtk/dcmdata/dcrleerg.h>
#include <dcmtk/dcmjpeg/djencode.h>
#include <dcmtk/dcmjpls/djencode.h>
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {
namespace {

using Catch::Contains;

DicomImage imageAt(double z, const Tags& tags = {}) {
    DicomImage image;
    image.origin = {-3, 2, z};
    image.tags = tags;
    return image.fill(positionCode);
}

TEST_CASE("Shuffled, oblique, tilted and uneven slices each land at their own position") {
    const unsigned seed = GENERATE(range(0U, 10U));
    Random random(seed);
    const Grid grid = random.grid({6, 5, 8});
    const TemporaryFolder folder;
    std::vector<DicomImage> images(8);
    for (int k = 0; k < 8; ++k) {
        DicomImage& image = images[k];
        image.origin = grid.patientFromVoxel({0, 0, k + (seed % 2) * random.between(0, 0.7)});
        image.columnStepMm = grid.patientFromVoxel.linear[0];
        image.rowStepMm = grid.patientFromVoxel.linear[1];
        // None of these may be believed.
        image.tags = {{DCM_InstanceNumber, std::to_string(random.below(99))},
                      {DCM_SpacingBetweenSlices, "-2.5"},
                      {DCM_GantryDetectorTilt, "-30"},
                      {DCM_AcquisitionNumber, std::to_string(k / 3)}};
        image.fill(positionCode).write(folder / (std::to_string(random.below(1000)) + "/" + std::to_string(k * 5 % 8)));
    }
    REQUIRE(catalogueOf(folder.path()).displaySets.size() == 1);
    const VolumePtr volume = loadVolume(folder.path());
    CHECK(volume->geometry().size() == Index3(6, 5, 8));
    CHECK(volume->geometry().isRegular() == (seed % 2 == 0));
    for (const DicomImage& image : images) {
        const PatientPoint corner = image.origin + image.columnStepMm * 5.0 + image.rowStepMm * 3.0;
        CHECK(probe(*volume, corner) == positionCode(corner));
    }
    CHECK_THAT(warningsOf(folder.path()), Contains("tilted"));
}

TEST_CASE("Lossless transfer syntaxes give the same values") {
    DJEncoderRegistration::registerCodecs();
    DJLSEncoderRegistration::registerCodecs();
    DcmRLEEncoderRegistration::registerCodecs();
    const auto syntax = GENERATE(EXS_LittleEndianImplicit, EXS_BigEndianExplicit, EXS_DeflatedLittleEndianExplicit,
                                 EXS_RLELossless, EXS_JPEGProcess14SV1, EXS_JPEGLSLossless);
    DicomImage image = imageAt(4);
    image.columns = 64;
    image.rows = 48;
    const auto file = image.fill(positionCode).toFile();
    const TemporaryFolder folder;
    REQUIRE(file->getDataset()->chooseRepresentation(syntax, nullptr).good());
    REQUIRE(file->saveFile((folder / "image").c_str(), syntax).good());
    CHECK(worstError(*loadVolume(folder / "image"), positionCode) <= 1);
}

TEST_CASE("Each slice has its own rescale") {
    const TemporaryFolder folder;
    imageAt(0).write(folder / "a");
    imageAt(1, {{DCM_RescaleSlope, "1000.5"}, {DCM_RescaleIntercept, "0"}}).write(folder / "b");
    const VolumePtr volume = loadVolume(folder.path());
    CHECK(volume->valueAt({0, 0, 0}) == positionCode({-3, 2, 0}));
    CHECK(volume->valueAt({0, 0, 1}) == (positionCode({-3, 2, 1}) + 1024) * 1000.5);
}

TEST_CASE("Bits above those stored are dropped, and the sign is extended") {
    DicomImage image = imageAt(
        0, {{DCM_BitsStored, "12"}, {DCM_HighBit, "11"}, {DCM_PixelRepresentation, "1"}, {DCM_RescaleIntercept, "0"}});
    image.pixels[0] = 0x0FFF;
    image.pixels[1] = 0xA005;
    const TemporaryFolder folder;
    image.write(folder / "a");
    const VolumePtr volume = loadVolume(folder.path());
    CHECK(volume->valueAt({0, 0, 0}) == -1);
    CHECK(volume->valueAt({1, 0, 0}) == 5);
}

TEST_CASE("Repeated positions become frames, a scout is set apart, and a copy counts once") {
    const TemporaryFolder folder;
    for (int k = 0; k < 3; ++k) {
        imageAt(k, {{DCM_EchoTime, "30"}, {DCM_RescaleIntercept, "0"}}).write(folder / ("a" + std::to_string(k)));
        imageAt(k, {{DCM_EchoTime, "8"}}).write(folder / ("b" + std::to_string(k)));
    }
    imageAt(0, {{DCM_ImageOrientationPatient, R"(0\1\0\0\0\-1)"}}).write(folder / "scout");
    std::filesystem::copy(folder / "a1", folder / "copy");
    folder.write("notes.txt", "not an image");

    const Catalogue catalogue = catalogueOf(folder.path());
    REQUIRE(catalogue.displaySets.size() == 2);
    CHECK(catalogue.displaySets[0]->uid != catalogue.displaySets[1]->uid);
    CHECK(catalogue.skipped.size() == 2);
    CHECK(largestDisplaySet(catalogue)->frameCount == 2);
    CHECK(worstError(*loadVolume(folder.path(), 0), positionCode) <= 1);
    CHECK(worstError(*loadVolume(folder.path(), 1), [](const PatientPoint& p) { return positionCode(p) + 1024; }) <= 1);
}

TEST_CASE("A damaged DICOM file is refused by name, without naming the patient") {
    const TemporaryFolder folder;
    imageAt(0).write(folder / "whole");
    const std::string whole = contentOf(folder / "whole");
    for (std::size_t length = 0; length < whole.size(); length += 7) {
        CAPTURE(length);
        CHECK_THAT(errorOf([&] { loadVolume(folder.write("cut.dcm", whole.substr(0, length))); }),
                   Contains("cut.dcm") && !Contains("Phantom"));
    }
    imageAt(0, {{DCM_Rows, "50"}}).write(folder / "short.dcm");
    CHECK_THAT(errorOf([&] { loadVolume(folder / "short.dcm"); }), Contains("short.dcm"));
}

TEST_CASE("Loading can be cancelled") {
    const TemporaryFolder folder;
    imageAt(0).write(folder / "a");
    const DisplaySetPtr displaySet = largestDisplaySet(catalogueOf(folder.path()));
    Job job;
    job.cancel();
    CHECK_THROWS_AS(displaySet->load(0, job), Cancelled);
    CHECK_THROWS_AS(scanPaths({folder.path()}, job), Cancelled);
}

TEST_CASE("A real tilted head CT keeps its 28 uneven slices") {
    const auto path = realData("ct-head-tilt-uneven");
    if (!path) return;
    CHECK(loadVolume(*path)->geometry().size() == Index3(512, 512, 28));
    CHECK_THAT(warningsOf(*path), Contains("18.5°") && Contains("unevenly"));
}

}  // namespace
}  // namespace trivox::test
