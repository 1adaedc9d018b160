#include <dcmtk/dcmdata/dctk.h>

#include <fmt/format.h>

#include "core/files.h"
#include "core/text.h"
#include "io/json_document.h"
#include "scene/model/registrations.h"
#include "scene/presentation/presenting.h"
#include "session/objects.h"
#include "study/objects.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/session/station.h"
#include "tests/support/phantoms.h"
#include "workflows/dicom_export.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

using Catch::Contains;

struct Colleagues {
    std::vector<Path> write(Product product) const {
        const auto renderer = makeCpuRenderer();
        Job job;
        const glm::ivec2 size(author.frameIn(1).size);
        return exportDicom(
                   study.folder, author.scene(), {product, {false, {size.x, size.y}}},
                   [&](const Request& request) { return renderer->render(request); }, job)
            .files;
    }

    /// In a new run, which knows nothing of the author's list.
    void openFirst(DisplaySetKind kind) {
        reader.open(study.folder);
        openObject(reader, *std::ranges::find(reader.catalogue->objects, kind, &DisplaySet::kind));
        reader.settle();
    }

    TemporaryFolder home;
    MadeStudy study{home / "study"};
    Station author{home / "author"};
    Station reader{home / "reader"};
};

std::string validatorErrorsOf(const Path& file) {
    const std::string report = runProgram({"dciodvfy", file}).err;
    std::string errors = report.empty() ? "dciodvfy said nothing" : "";
    for (const std::string_view line : split(report, '\n'))
        errors += line.find("Error") != std::string_view::npos ? line : "";
    return errors;
}

double meanDifference(const Image& a, const Image& b) {
    double sum = a.size == b.size ? 0 : INFINITY;
    for (std::size_t index = 0; index < std::min(a.pixels.size(), b.pixels.size()); ++index)
        sum += std::abs(static_cast<int>(a.pixels[index] & 255) - static_cast<int>(b.pixels[index] & 255));
    return sum / static_cast<double>(a.pixels.size());
}

TEST_CASE_METHOD(Colleagues, "A presentation state shows what its author saw, here and in DCMTK") {
    const int choice = GENERATE(range(0, 8));
    INFO(choice);
    choice % 3 == 0 ? study.addRadiograph("PA", "L")
                    : study.addSlices("CT", "ct", choice % 3 == 1 ? Orientation::Sagittal : Orientation::Axial);
    author.open(study.folder);
    author.say(choice % 3 == 0 ? "set-window 1700 1900" : "set-window 700 300");
    for (int turn = 0; turn < choice / 2; ++turn) author.say("turn-right");
    if (choice % 2 == 1) author.say("flip-sideways");
    if (choice > 4) author.say("invert");
    author.addLength(1, 3);
    const Path state = write(Product::State).at(0);
    CHECK(validatorErrorsOf(state).empty());

    openFirst(DisplaySetKind::PresentationState);
    CHECK(meanDifference(reader.pictureIn(1), author.pictureIn(1)) < 0.5);
    CHECK_THAT(captionsOf(reader.scene(), reader.viewportIn(1).id), Contains("3.0") && Contains("Presentation state"));
    const ImageGraphic line = presentedImageOf(reader.scene(), reader.viewportIn(1).id)->graphics.at(0);
    const PatientPoint end =
        pointOfPixel(reader.scene().mainLayer().volume->geometry(),
                     sliceNumberOf(reader.scene(), reader.viewportIn(1).id)->index, line.points.at(1));
    CHECK(glm::length(end - author.scene().annotations[0].points[1]) < 1e-3);

    REQUIRE(runProgram({"dcmp2pgm", "-p", state, author.scene().mainLayer().slices->at(0).file, home / "theirs.pgm"})
                .status == 0);
    REQUIRE(runCli({"present", state, "--data", study.folder, "--pixels-only", "-o", home / "ours.png"}).status == 0);
    const Image ours = readPng(home / "ours.png");
    const std::string bytes = contentOf(home / "theirs.pgm");
    Image theirs(ours.size);
    CHECK_THAT(bytes, Contains(fmt::format("{} {}", ours.size.width, ours.size.height)));
    std::ranges::copy(bytes.substr(bytes.size() - ours.pixels.size()), theirs.pixels.begin());
    CHECK(meanDifference(ours, theirs) < 1);
}

TEST_CASE_METHOD(Colleagues, "Key images travel as a key object selection, and a scene keeps them with their states") {
    study.addSlices("CT", "ct", Orientation::Axial);
    author.open(study.folder);
    for (const char* line : {"last-image", "set-window 555 55", "mark-key-image", "first-image", "turn-left",
                             "mark-key-image", "show-as-coronal", "mark-key-image"})
        author.say(line);
    const std::vector<Path> files = write(Product::KeyImages);
    CHECK(files.size() == 4);
    for (const Path& file : files) CHECK(validatorErrorsOf(file).empty());

    openFirst(DisplaySetKind::KeyObjects);
    openObject(reader, *std::ranges::find(reader.catalogue->objects, DisplaySetKind::KeyObjects, &DisplaySet::kind));
    REQUIRE(reader.scene().keyImages.size() == 3);
    saveScene(home / "keys.trivox", reader.scene(), {});
    Job job;
    showScene(reader, openScene(home / "keys.trivox", {}, {}, VolumeStore(), job));
    const auto captionsAt = [&](const char* line) {
        reader.say(line);
        return captionsOf(reader.scene(), reader.scene().activeViewport);
    };
    CHECK_THAT(captionsAt("go-to-key-image 2"),
               Contains("Image 1 of 5") && Contains("Turned 270") && Contains("Presentation state"));
    CHECK_THAT(captionsAt("previous-key-image"),
               Contains("Image 5 of 5") && Contains("W 556  L 55.5") && !Contains("Turned"));
    CHECK_THAT(captionsAt("go-to-key-image 3"), Contains("Screenshot"));
}

TEST_CASE_METHOD(Colleagues,
                 "A report opens beside its images, with its measurements on them, or says that they are missing") {
    study.addSlices("CT", "ct", Orientation::Axial);
    author.open(study.folder);
    author.say("scroll 1");
    author.addLength(1, 12);
    const Path report = write(Product::Report).at(0);
    openFirst(DisplaySetKind::StructuredReport);
    REQUIRE(reader.viewportIn(2).isDocument());
    CHECK_THAT(captionsOf(reader.scene(), reader.viewportIn(1).id), Contains("Image 4 of 5") && Contains("12 mm"));
    const auto brightest = [&] {
        return std::ranges::max(reader.pictureIn(2).pixels, {}, [](std::uint32_t pixel) { return pixel & 255; }) & 255;
    };
    CHECK(brightest() > 200);
    saveScene(home / "report.trivox", reader.scene(), {});
    Job job;
    showScene(reader, openScene(home / "report.trivox", {}, {}, VolumeStore(), job));
    CHECK((reader.viewportIn(2).isDocument() && reader.viewportIn(1).base().presentationState));
    reader.say("show-identity");
    CHECK(brightest() == 0);

    CHECK_THAT(Json::parse(runCli({"info", report, "--json"}).out)["objects"][0]["problem"].get<std::string>(),
               Contains("missing"));
    CHECK(Json::parse(runCli({"hang", report, "--json"}).out)["screens"][0]["viewports"][0]["kind"] == "document");
    CHECK_THAT(runCli({"document", report}).out, Contains("Length") && !Contains("Erin"));
}

TEST_CASE_METHOD(Colleagues, "A registration object moves the prior, unless it is not rigid") {
    MadeStudy prior{study.folder, "20230301"};
    for (MadeStudy* own : {&study, &prior}) own->addSlices("CT", "ct", Orientation::Axial);
    const bool isRigid = GENERATE(true, false);
    DcmFileFormat file;
    putTags(*file.getDataset(), {{DCM_SOPClassUID, UID_SpatialRegistrationStorage},
                                 {DCM_SOPInstanceUID, "2.25.77"},
                                 {DCM_Modality, "REG"},
                                 {DCM_StudyInstanceUID, study.uid()},
                                 {DCM_SeriesInstanceUID, "2.25.78"},
                                 {DCM_PatientID, study.id},
                                 {DCM_FrameOfReferenceUID, study.uid() + ".0"}});
    DcmItem& item =
        addItem(*file.getDataset(), DCM_RegistrationSequence, {{DCM_FrameOfReferenceUID, prior.uid() + ".0"}});
    addItem(addItem(item, DCM_MatrixRegistrationSequence), DCM_MatrixSequence,
            {{DCM_FrameOfReferenceTransformationMatrixType, isRigid ? "RIGID" : "AFFINE"},
             {DCM_FrameOfReferenceTransformationMatrix,
              decimals({0, isRigid ? -1 : -1.3, 0, 4, 1, 0, 0, -2, 0, 0, 1, 6, 0, 0, 0, 1})}});
    REQUIRE(file.saveFile((study.folder / "registration.dcm").c_str(), EXS_LittleEndianExplicit).good());
    reader.open(study.folder);
    const PatientPoint moved = motionBetween(reader.viewportIn(2).base(), reader.viewportIn(1).base())({1, 2, 3});
    CHECK((glm::length(moved - PatientPoint{2, -1, 9}) < 1e-9) == isRigid);
    CHECK(problemsOfObjects(*reader.catalogue).begin()->second.empty() == isRigid);
    if (isRigid) CHECK(reader.viewportIn(1).position.z - reader.viewportIn(2).position.z == Approx(6));
}

TEST_CASE_METHOD(Colleagues, "Another program's PDF is shown as a page") {
    const auto folder = realData("studies/pdf-weasis");
    if (!folder) return;
    reader.open(*folder);
    const Image page = reader.pictureIn(1);
    const auto share = [&](bool isLight) {
        return std::ranges::count_if(
                   page.pixels,
                   [&](std::uint32_t pixel) { return isLight ? (pixel & 255) > 250 : (pixel & 255) - 20 < 200; }) *
               100 / std::ssize(page.pixels);
    };
    CHECK((share(true) > 20 && share(false) > 0));
}

}  // namespace
}  // namespace trivox::test
