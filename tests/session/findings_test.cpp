#include <dcmtk/dcmdata/dctk.h>
#include <fmt/format.h>

#include "core/text.h"
#include "interaction/text/finding_text.h"
#include "scene/model/registrations.h"
#include "session/objects.h"
#include "session/opening.h"
#include "tests/runner/catch.h"
#include "tests/session/station.h"
#include "workflows/dicom_export.h"
#include "workflows/documents/reading_report.h"
#include "workflows/scenes.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// A nodule that was followed in 2024, and a year later.
struct NoduleFollowUp {
    NoduleFollowUp() {
        then.addChest({14, 11, 12}, kOffsetMm);
        station.registersPriors = true;
        station.open(then.folder);
        const PatientPoint earlier = kNodule + kOffsetMm;
        for (const std::string& line : Names{fmt::format("segment-lesion {},{},{}", earlier.x, earlier.y, earlier.z),
                                             "finding-name Nodule", "finding-role target"})
            station.say(line);
        uid = findingsOf(scene()).at(0).tag().uid;
        now.addChest({17, 13, 15});
    }

    const Scene& scene() const { return station.scene(); }
    static std::vector<Path> exported(const Scene& scene, const Path& folder, const ExportRequest& request) {
        Job job;
        return exportDicom(folder, scene, request, render, job).files;
    }
    static Frame render(const Request& request) { return makeCpuRenderer()->render(request); }
    std::string pdfTextOf(bool withIdentity) const {
        Job job;
        const Path path = home.write("report.pdf", ReadingReport::of(scene(), withIdentity, render, job).pdf());
        const Outcome outcome = runProgram({"pdftotext", "-raw", path, "-"});
        REQUIRE(outcome.status == 0);
        return outcome.out;
    }
    void confirmNow() {
        station.open(now.folder);
        station.say("propose-findings");
        station.say("go-to-finding 1");
        station.say("track-finding");
    }

    static constexpr Vec3 kOffsetMm{4, -3, 6};
    TemporaryFolder home;
    MadeStudy then{home / "then", "20240301", "Оченьдлинная-Фамилия^山田太郎"};
    MadeStudy now{home / "now", "20250301", then.name};
    Station station{home / "station"};
    std::string uid;
};

TEST_CASE_METHOD(NoduleFollowUp, "A finding is proposed through the registration, and counts once it is confirmed",
                 "[slow]") {
    station.open(now.folder);
    REQUIRE(findingsOf(scene()).size() == 1);
    station.say(GENERATE("propose-findings", "segment-lesion 31,-5,7"));
    station.say("go-to-finding 1");
    const auto observation = [&] { return findingsOf(scene()).at(0).observations.at(1); };
    CHECK(glm::length(observation().centre() - kNodule) < 1.5);
    CHECK(observation().tag()->uid == uid);
    CHECK_THAT(sentenceOf(scene(), observation()), !Contains("was"));
    CHECK_FALSE(Response::of(scene())->assessments.at(1).category);
    CHECK_THAT(pdfTextOf(false), Contains("Not confirmed") && !Contains("+2"));

    station.say("track-finding");
    station.say("copy-sentence");
    CHECK_THAT(station.status(),
               Catch::Matches(
                   R"(Nodule 17 × 13 mm \(series 1, image 29\), was 14 × 1[01] mm on 2024-03-01, \+(1[7-9]|2[0-4])%)"));
    const double days = 365 * std::log(2) / std::log(17.0 * 13 * 15 / (14 * 11 * 12));
    CHECK(std::stod(doublingTextOf(scene(), observation(), Wait::Yes).substr(21)) == Approx(days).epsilon(0.1));
    CHECK(historyOf(scene(), findingsOf(scene())[0], Wait::Yes).points.at(1).x == 365);
    // Over 20%, but under 5 mm.
    CHECK(Response::of(scene())->assessments.at(1).category == recist::Category::StableDisease);

    station.document.undo();
    CHECK_FALSE(observation().isConfirmed());
}

TEST_CASE_METHOD(NoduleFollowUp, "Another patient's lesion at the same place is not proposed", "[slow]") {
    MadeStudy other{home / "other", "20250301", "Example^Other", "ID-2"};
    other.addChest({17, 13, 15});
    station.open(other.folder);
    joinPaths(station, {then.folder}, {Joining::Compared});
    station.settle();
    station.say("select-cell 1");
    station.say("segment-lesion 31,-5,7");
    CHECK_FALSE(selectedObservationOf(scene())->tag());
    CHECK_THAT(errorOf([&] { station.say("same-finding-as 1"); }), Contains("another patient"));
    CHECK_THAT(pdfTextOf(true), !Contains("Nodule"));
}

TEST_CASE_METHOD(NoduleFollowUp, "The PDF holds the user's text as text, and identity only when asked", "[slow]") {
    confirmNow();
    const std::string text = "<b>Größe</b> & (100%) \\n {0} 結節";
    station.run("report-text", {text});
    const std::string open = pdfTextOf(true);
    CHECK_THAT(open, Contains(text) && Contains("山田太郎") && Contains("2024-03-01") && Contains("stable disease"));
    CHECK_THAT(pdfTextOf(false), Contains("17 × 13 mm") && !Contains("山田") && !Contains("ID-1") &&
                                     !Contains("2024") && !Contains("2025"));

    const std::string embedded = embeddableSceneText(scene(), {.hasOverlays = false});
    for (const std::string& secret : Names{"Größe", "Nodule", uid}) CHECK(embedded.find(secret) == std::string::npos);

    for (int number = 2; number <= 40; ++number) {
        station.addLength(1, number);
        station.document.apply("Select", [](Scene& s) { s.selectedAnnotation = s.annotations.back().id; });
        station.run("finding-name", {fmt::format("Lesion{}x", number)});
    }
    const std::string many = pdfTextOf(true);
    for (int number = 2; number <= 40; ++number) CHECK_THAT(many, Contains(fmt::format("Lesion{}x", number)));
    CHECK(std::ranges::count(many, '\f') > 1);
}

TEST_CASE_METHOD(NoduleFollowUp, "Our structured report brings the findings back, and DICOM's validator accepts it",
                 "[slow]") {
    confirmNow();
    station.addLength(1, 23);
    station.document.apply("Select", [](Scene& s) { s.selectedAnnotation = s.annotations.back().id; });
    for (const char* line : {"finding-name Node", "finding-is node", "finding-organ Neck", "report-text Grown."})
        station.say(line);
    const std::vector<std::string> sentences = reportSentencesOf(scene());
    const Path copy = home / "copy";
    std::vector<Path> files = exported(scene(), copy, {Product::Report});
    files.push_back(exported(scene(), home / "pdf", {Product::Pdf}).at(0));
    for (const Path& file : files) {
        const std::string report = runProgram({"dciodvfy", file}).err;
        CHECK_THAT(report, !Catch::Equals("") && !Contains("Error"));
    }
    REQUIRE(runProgram({"dcm2pdf", files.back(), home / "inner.pdf"}).status == 0);
    CHECK_THAT(runProgram({"pdftotext", home / "inner.pdf", "-"}).out, Contains("Grown."));

    for (const MadeStudy& study : {then, now}) std::filesystem::copy(study.folder, copy);
    Station colleague(home / "colleague");
    colleague.open(copy);
    REQUIRE(findingsOf(colleague.scene()).empty());
    for (const DisplaySetPtr& object : std::vector(colleague.catalogue->objects)) {
        if (object->modality == "SR") openObject(colleague, object);
    }
    colleague.settle();
    CHECK(reportSentencesOf(colleague.scene()) == sentences);
    const std::vector<Finding> restored = findingsOf(colleague.scene());
    REQUIRE(restored.size() == 2);
    for (const std::size_t index : {0, 1}) CHECK(restored[index].tag() == findingsOf(scene())[index].tag());
    CHECK(notesOn(colleague.scene(), colleague.scene().mainLayer().displaySet).reportText == "Grown.");
}

TEST_CASE_METHOD(NoduleFollowUp, "Findings, the report's text and a deformation come back with the study", "[slow]") {
    confirmNow();
    for (const char* line : {"register-deformably", "report-text Grown.", "blend-checkerboard"}) station.say(line);
    CHECK_THAT(captionsOf(scene(), station.viewportIn(1).id),
               Contains("WARPED") || Contains("warped") || Contains("Warped"));
    const std::vector<std::string> sentences = reportSentencesOf(scene());
    const auto placeThen = [](const Scene& s) {
        const auto all = findingsOf(s).at(0).observations;
        return samePlaceIn(*all.at(1).series, *all[0].series, kNodule);
    };
    const PatientPoint before = placeThen(scene());
    CHECK(glm::length(before - (kNodule + kOffsetMm)) < 1);

    saveScene(home / "saved.trivox", scene(), {});
    Station later(home / "later");
    Job job;
    showScene(later, openScene(home / "saved.trivox", {}, {}, VolumeStore(), job));
    CHECK(reportSentencesOf(later.scene()) == sentences);
    CHECK(glm::length(placeThen(later.scene()) - before) < 0.02);
    CHECK(later.scene().notes.at(0).reportText == "Grown.");
}

}  // namespace
}  // namespace trivox::test
