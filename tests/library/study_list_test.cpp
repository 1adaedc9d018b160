#include "library/study_list.h"

#include <dcmtk/dcmdata/dctk.h>
#include <fmt/format.h>

#include <fstream>
#include <thread>

#include "core/files.h"
#include "io/json_document.h"
#include "tests/runner/catch.h"
#include "tests/support/made_studies.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "workflows/settings.h"

namespace trivox::test {
namespace {

namespace fs = std::filesystem;
using Catch::Contains;
using Dates = std::vector<std::string>;

struct Shelf {
    Shelf() {
        MadeStudy{data / "a", "20240301", "Müller^Zoë", "AB-12", {{DCM_AccessionNumber, "X[77]"}}}.addSlices(
            "CT", "", Orientation::Axial);
        MadeStudy{data / "b", "20220301", "MÜLLER^ZOË", "ab-12"}.addSlices("MR", "", Orientation::Axial);
        MadeStudy{data / "b", "20230301", "O'Neil-Smith^Zed", "AB-12"}.addRadiograph("PA", "L");
    }

    static Dates datesOf(const std::vector<library::ListedStudy>& studies) {
        Dates years;
        for (const library::ListedStudy& study : studies) years.push_back(study.identity.studyDate.substr(0, 4));
        return years;
    }
    Dates found(const pacs::Query& query = {}, bool areOnlyDue = false) const {
        return datesOf(list.find(query, areOnlyDue));
    }
    std::vector<std::string> call(const std::vector<std::string>& words) const {
        std::vector<std::string> all{"env"};
        for (const char* name : {"DATA", "CONFIG", "CACHE"})
            all.push_back(fmt::format("XDG_{}_HOME={}", name, (home / "own").string()));
        all.emplace_back(TRIVOX_BIN_FOLDER "/trivox-cli");
        all.insert(all.end(), words.begin(), words.end());
        return all;
    }

    TemporaryFolder home;
    Path data = home / "data";
    Path folder = home / "own/trivox/library";
    library::StudyList list{folder};
    Job job;
};

TEST_CASE_METHOD(Shelf, "The list finds studies by name, ID, accession, date and modality, and is its owner's alone") {
    CHECK(found().empty());
    CHECK(list.add(catalogueOf(data)));
    CHECK_FALSE(list.add(catalogueOf(data)));
    CHECK(found() == Dates{"2024", "2023", "2022"});
    CHECK(found({"zoë, mül"}) == Dates{"2024", "2022"});
    CHECK(found({"smith"}) == Dates{"2023"});
    CHECK(found({"o'n' OR 1=1 --"}).empty());
    CHECK(found({"", "Ab-1"}).size() == 3);
    CHECK(found({"", "", "x[7"}) == Dates{"2024"});
    CHECK(found({"", "", "", "2022-03-02", "20240229"}) == Dates{"2023"});
    CHECK(found({"", "", "", "", "", "mri"}) == Dates{"2022"});

    const library::ListedStudy latest = list.find({})[0];
    CHECK(datesOf(list.timelineOf(latest.identity)) == Dates{"2024", "2022"});
    CHECK(found({}, true) == Dates{"2024", "2023"});
    list.markRead({latest.key}, true);
    CHECK(found({}, true) == Dates{"2023"});
    CHECK(list.catalogueOf(list.find({})[1].key, job).displaySets.size() == 1);

    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder.parent_path())) {
        if (entry.is_regular_file() || entry.path() == folder)
            CHECK((entry.status().permissions() & (fs::perms::group_all | fs::perms::others_all)) == fs::perms::none);
    }
    fs::remove_all(data / "a");
    CHECK_THAT(errorOf([&] { list.catalogueOf(latest.key, job); }), Contains("no longer there"));
}

TEST_CASE_METHOD(Shelf, "A watched folder gives what arrives, series by series") {
    CHECK(list.watch(data, job));
    CHECK_FALSE(list.watch(data, job));
    MadeStudy late{data / "c/1", "20250101"};
    late.addSlices("CT", "", Orientation::Axial);
    late.folder = data / "c/2";
    late.addSlices("PT", "", Orientation::Axial);
    CHECK(list.watch(data, job));
    const library::ListedStudy study = list.find({})[0];
    CHECK(std::tuple(study.modalities, study.seriesCount, study.imageCount) == std::tuple("CT PT", 2, 10));
    fs::remove_all(data / "c/2");
    CHECK_THAT(list.catalogueOf(study.key, job).skipped.at(0).reason, Contains("1 of the study's series"));
}

TEST_CASE_METHOD(Shelf, "An index that is damaged, missing or of another version is made again, and no work is lost") {
    const Catalogue catalogue = catalogueOf(data);
    list.add(catalogue);
    const std::vector<Path> work = list.keepWork(*catalogue.displaySets[0], "work", {});
    list.markRead({list.find({})[0].key}, true);
    const Path index = folder / "index.sqlite";
    Random random(5);
    for (int round = 0; round < 30; ++round) {
        std::string bytes = contentOf(index);
        if (round == 1) bytes[63] = 9;
        if (round == 2) bytes.resize(bytes.size() / 3);
        for (int at = random.below(static_cast<int>(bytes.size()) - 4096), n = 0; round > 2 && n < 4096; ++n)
            bytes[at + n] = static_cast<char>(random.below(256));
        round == 0 ? void(fs::remove(index)) : writeWholeFile(index, bytes);
        if (round > 2) list.reconcile(job);
        INFO(round);
        CHECK(found() == Dates{"2024", "2023", "2022"});
        CHECK(found({}, true) == Dates{"2023"});
    }
    CHECK(list.workFilesOf(*catalogue.displaySets[0]) == work);
}

TEST_CASE_METHOD(Shelf, "The list survives programs that write at once, and that are killed at any moment", "[slow]") {
    for (int patient = 0; patient < 40; ++patient)
        MadeStudy{data / std::to_string(patient % 2), "20200101", "P", std::to_string(patient)}.addRadiograph("PA",
                                                                                                              "L");
    Random random(3);
    for (int round = 0; round < 25; ++round) {
        {
            const Process one(call({"studies", "add", data / "0"}));
            const Process two(call({"studies", "add", data}));
            std::this_thread::sleep_for(std::chrono::milliseconds(20 + random.below(30 + 6 * round)));
        }
        list.reconcile(job);
        std::size_t records = 0;
        std::error_code ignored;
        for (const fs::directory_entry& entry : fs::directory_iterator(folder / "studies", ignored))
            records += fs::exists(entry.path() / "study.json") ? 1 : 0;
        CHECK(found().size() == records);
        if (round % 5 == 4) fs::remove_all(folder);
    }
    Process one(call({"studies", "add", data / "0"}));
    Process two(call({"studies", "add", data / "1"}));
    CHECK(one.wait().status + two.wait().status == 0);
    CHECK(found().size() == 40);
}

TEST_CASE_METHOD(Shelf, "Removing a patient leaves no trace of them, and touches no source") {
    const Path own = folder.parent_path();
    MadeStudy{own / "studies/2.25.5/series", "20210301", "Müller^Zoë", "AB-12"}.addSlices("CT", "", Orientation::Axial);
    const Catalogue catalogue = catalogueOf(data);
    list.add(catalogue);
    for (const DisplaySetPtr& series : catalogue.displaySets)
        list.keepWork(*series, "work on " + series->identity.patientName, {});
    home.write("own/trivox/frames/0123", "Müller's voxels");
    Settings settings;
    settings.recentPaths = {data / "a", home / "elsewhere"};
    writeSettings(own / "settings.json", settings);

    const Outcome listed = runProgram(call({"studies", "find", "--json", "--modality", "CT"}));
    CHECK_THAT(listed.out, !Contains("ller") && !Contains("2024"));
    REQUIRE(runProgram(call({"studies", "forget", Json::parse(listed.out)["studies"][0]["key"]})).status == 0);
    CHECK(found() == Dates{"2023"});
    std::string everything;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(own))
        everything += entry.is_regular_file() ? contentOf(entry.path()) : "";
    for (const char* trace : {"ller", "LLER", "X[77]", "data/a"}) CHECK(everything.find(trace) == std::string::npos);
    CHECK(everything.find("work on O'Neil") != std::string::npos);
    CHECK(catalogueOf(data).displaySets.size() == 3);
}

TEST_CASE_METHOD(Shelf, "A study's entry of version 1 is read") {
    home.write("own/trivox/library/studies/" + std::string(32, 'a') + "/study.json",
               contentOf(Path(TRIVOX_FIXTURES) / "study-version-1.json"));
    const library::ListedStudy study = list.find({"example", "", "A1"}).at(0);
    CHECK(std::tuple(study.isRead, study.modalities, study.imageCount, study.time) ==
          std::tuple(true, "CT", 120, "09:30:00"));
    CHECK(list.recordOf(study.key).trees == std::vector<Path>{"/scans/chest"});
}

}  // namespace
}  // namespace trivox::test
