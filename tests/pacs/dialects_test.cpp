// Servers that answer in other ways than Orthanc does.
#include <fmt/core.h>

#include "core/files.h"
#include "core/text.h"
#include "pacs/retrieval.h"
#include "pacs/sending.h"
#include "pacs/study_store.h"
#include "tests/runner/catch.h"
#include "tests/support/orthanc.h"

namespace trivox::test {
namespace {

using Catch::Contains;

pacs::Server webServerOf(const ScriptedHttp& http) {
    pacs::Server server;
    server.address = http.url();
    return server;
}

constexpr const char* kOneStudy = R"([{"0020000D": {"Value": ["2.25.1"]}, "00080061": {"Value": ["MR"]},
                                       "00100010": {"Value": [{"Alphabetic": "Doe^Jane"}]}}])";

TEST_CASE("A name is found on servers that match it exactly, or by the starts of its words") {
    const auto [typed, wanted] = GENERATE(table<std::string, std::string>(
        {{"Doe^Jane", "00100010=Doe%5EJane&"}, {"doe, jane", "00100010=Doe%5EJane&"}, {"do ja", "00100010=do%20ja&"}}));
    ScriptedHttp http([&name = wanted](const std::string& head) {
        const bool isFuzzy = head.find("fuzzymatching=true") != std::string::npos;
        const bool matches = head.find(name) != std::string::npos && head.find("offset=0") != std::string::npos;
        return matches && isFuzzy == (name.find("%20") != std::string::npos) ? ScriptedHttp::Answer{200, kOneStudy}
                                                                             : ScriptedHttp::Answer{204};
    });
    Job job;
    CHECK(pacs::findStudies(webServerOf(http), {typed}, job).studies.size() == 1);
    CHECK(pacs::findStudies(webServerOf(http), {"Roe"}, job).studies.empty());
}

TEST_CASE("A search says when more remain, and applies a filter that the server ignored") {
    ScriptedHttp http([](const std::string&) {
        return ScriptedHttp::Answer{200, kOneStudy,
                                    "Warning: 299 pacs: There are 7 additional results that can be requested\r\n"};
    });
    Job job;
    CHECK(pacs::findStudies(webServerOf(http), {}, job).isCut);
    const pacs::FoundStudies found = pacs::findStudies(webServerOf(http), {.modality = "CT"}, job);
    CHECK(found.studies.empty());
    CHECK_THAT(found.warnings.at(0), Contains("ignored the modality"));
}

TEST_CASE("A busy server gets the upload again, and its warning is passed on") {
    const TemporaryFolder folder;
    writeCtSeries(folder / "ct", 1, {{DCM_SOPInstanceUID, "2.25.7"}});
    const auto [reason, words] = GENERATE(
        table<int, std::string>({{0xB000, "coerced"}, {0xB006, "discarded"}, {0xB007, "B007"}, {0, "HTTP 202"}}));
    std::atomic<int> tries = 0;
    ScriptedHttp http([&, code = reason](const std::string&) {
        if (code == 0xB000 && tries++ == 0) return ScriptedHttp::Answer{429, "", "Retry-After: 1\r\n"};
        Json item{{"00081155", {{"Value", {"2.25.7"}}}}};
        if (code != 0) item["00081196"]["Value"] = Json::array({code});
        return ScriptedHttp::Answer{202, Json{{"00081199", {{"Value", Json::array({item})}}}}.dump()};
    });
    Job job;
    const pacs::Sent sent = pacs::send(webServerOf(http), {folder.path()}, job);
    CHECK(sent.count == 1);
    CHECK_THAT(sent.warnings.at(0), Contains(words));

    ScriptedHttp closed([](const std::string&) { return ScriptedHttp::Answer{503, "", "Retry-After: 3600\r\n"}; });
    CHECK_THAT(errorOf([&] { pacs::echo(webServerOf(closed), job); }), Contains("3600 seconds"));
}

TEST_CASE("A login goes unencrypted to another machine only where that is allowed") {
    pacs::Server server{.address = "http://pacs.invalid/web", .login = pacs::Server::Login::Bearer, .secret = "t"};
    CHECK_THAT(server.fault(), Contains("unencrypted"));
    server.allowsUnencrypted = true;
    CHECK(server.fault().empty());
}

TEST_CASE("The store spares a study that another window holds") {
    const TemporaryFolder folder;
    const pacs::StudyStore store(folder / "studies");
    writeCtSeries(store.folderOf("1") / "series/ct", 2);
    std::optional<PathLock> open(std::in_place, store.folderOf("1"), PathLock::Kind::Shared);
    CHECK_FALSE(store.roomFor("2", 9000, {})(8000));
    open.reset();
    CHECK(store.roomFor("2", 9000, {})(8000));
    CHECK_FALSE(std::filesystem::exists(store.folderOf("1")));
}

/// DCMTK's own archive, which minds the case of names, counts nothing and knows no modality filter.
struct Dcmqrscp {
    explicit Dcmqrscp(const char* preference = "+x=") {
        const std::string settings = fmt::format(
            "NetworkTCPPort = {}\nMaxPDUSize = 16384\nMaxAssociations = 16\nHostTable BEGIN\nHostTable "
            "END\nVendorTable BEGIN\nVendorTable END\n"
            "AETable BEGIN\nQR store RW (100, 1024mb) ANY\nAETable END\n",
            port);
        madeFolder(folder / "store");
        folder.write("settings", settings);
        requireOnlyLoopback();
        process.emplace(std::vector<std::string>{"env", "-C", folder.path(), "TCP_NODELAY=1", "dcmqrscp", "-c",
                                                 "settings", preference});
        REQUIRE(eventually([&] { return errorOf([&] { pacs::echo(server, job); }).empty(); }));
    }

    void store(const std::string& name, int slices, const Tags& tags) {
        writeCtSeries(folder / name / "ct", slices, tags);
        REQUIRE(pacs::send(server, {folder / name}, job).count == static_cast<std::size_t>(slices));
    }

    TemporaryFolder folder;
    int port = freePort();
    pacs::Server server{.address = fmt::format("127.0.0.1:{}/QR", port)};
    Job job;
    std::optional<Process> process;
};

TEST_CASE("dcmqrscp's patients are found in any letter case, and by modality", "[.][orthanc]") {
    Dcmqrscp archive;
    int number = 0;
    for (const char* name : {"SMITH^ANN", "Smith^Bob", "McDonald^Cy"}) {
        const std::string uid = fmt::format("2.25.{}", ++number);
        archive.store(name, 1,
                      {{DCM_PatientName, name},
                       {DCM_PatientID, uid},
                       {DCM_StudyInstanceUID, uid},
                       {DCM_SeriesInstanceUID, uid + "1"},
                       {DCM_Modality, number == 1 ? "MR" : "CT"}});
    }
    const auto find = [&](const pacs::Query& query) { return pacs::findStudies(archive.server, query, archive.job); };
    CHECK(find({"smi"}).studies.size() == 2);
    CHECK(find({"mcdonald"}).studies.size() == 1);
    const pacs::FoundStudies found = find({.modality = "MR"});
    REQUIRE(found.studies.size() == 1);
    CHECK(found.studies[0].identity.patientName == "SMITH^ANN");
    CHECK_THAT(found.warnings.at(0), Contains("ignored the modality"));
}

TEST_CASE("What dcmqrscp holds compressed comes by C-GET", "[.][orthanc]") {
    Dcmqrscp archive("+xs");
    writeCtSeries(archive.folder / "plain/ct", 1);
    const Path packed = madeFolder(archive.folder / "packed") / "ct.dcm";
    REQUIRE(runProgram({"dcmcjpeg", archive.folder / "plain/ct-0.dcm", packed}).status == 0);
    REQUIRE(pacs::send(archive.server, {packed}, archive.job).count == 1);
    pacs::retrieve(archive.server, {"2.25.1000", {}, "", archive.folder / "out"}, archive.job);
    CHECK(loadVolume(archive.folder / "out")->checksum() == loadVolume(archive.folder / "plain")->checksum());
}

TEST_CASE("A second retrieval follows what the server has corrected, and leaves the user's files", "[.][orthanc]") {
    const TemporaryFolder folder;
    const int route = GENERATE(0, 1, 2);
    std::string said;
    const auto retrieveFrom = [&](int slices, const Tags& tags, bool hasScout) {
        const TemporaryFolder source;
        for (int slice = 0; slice < slices + (hasScout ? 1 : 0); ++slice) {
            DicomImage image{.origin = {0, 0, 2.0 * slice}, .tags = tags};
            image.tags[DCM_SOPInstanceUID] = fmt::format("2.25.5{}", slice);
            if (slice == slices) image.tags[DCM_SeriesInstanceUID] = "2.25.2001";
            image.fill(positionCode).write(source / std::to_string(slice));
        }
        std::optional<Orthanc> orthanc;
        std::optional<Dcmqrscp> plain;
        const pacs::Server server =
            route == 2 ? plain.emplace().server : orthanc.emplace().server(route == 0 ? Route::Get : Route::Web);
        Job job;
        pacs::send(server, {source.path()}, job).throwFaults();
        said.clear();
        pacs::retrieve(server,
                       {.studyUid = "2.25.1000",
                        .folder = folder.path(),
                        .onCorrection = [&](const std::string& text) { said += text; }},
                       job);
    };
    retrieveFrom(6, {}, true);
    const Path own = folder / pacs::fileNameOf("2.25.2000") / "mine.dcm";
    writeWholeFile(own, "The user's own.");
    retrieveFrom(6, {}, true);
    CHECK(said.empty());

    retrieveFrom(4, {{DCM_PatientName, "Other^Olga"}}, false);
    CHECK_THAT(said,
               Contains("withdrawn a series") && Contains("withdrawn 2 objects") && Contains("4 objects replaced"));
    const Catalogue catalogue = catalogueOf(folder.path());
    REQUIRE(catalogue.displaySets.size() == 1);
    CHECK(catalogue.displaySets[0]->identity.patientName == "Other^Olga");
    CHECK((catalogue.displaySets[0]->geometry.size().z == 4 && !catalogue.displaySets[0]->isIncomplete));
    CHECK(std::filesystem::exists(own));
}

TEST_CASE("A full disk ends a retrieval at once, by that name", "[.][orthanc]") {
    const TemporaryFolder folder;
    const Orthanc orthanc;
    writeCtSeries(folder / "source/ct", 20);
    Job job;
    pacs::send(orthanc.server(Route::Get), {folder / "source"}, job).throwFaults();
    std::vector<std::string> call{"unshare",
                                  "--mount",
                                  "sh",
                                  "-c",
                                  R"(mount -t tmpfs -o size=40k none "$0" && exec "$@")",
                                  madeFolder(folder / "out"),
                                  Path(TRIVOX_BIN_FOLDER) / "trivox-cli",
                                  "pacs",
                                  "get",
                                  "--study=2.25.1000",
                                  "-o",
                                  folder / "out"};
    std::ranges::move(orthanc.options(GENERATE(Route::Get, Route::Move, Route::Web)), std::back_inserter(call));
    CHECK_THAT(runProgram(call).err, Contains("the disk is full"));
}

TEST_CASE("On a network address, serve encrypts unless told otherwise", "[.][orthanc]") {
    requireOnlyLoopback();
    const TemporaryFolder home;
    for (const bool isAllowed : {false, true}) {
        const Process serve({"env", "XDG_CONFIG_HOME=" + home.path().string(), Path(TRIVOX_BIN_FOLDER) / "trivox-cli",
                             "serve", "phantom:orientation", "--bind=0.0.0.0", "--port=0", "--backend=cpu",
                             isAllowed ? "--allow-unencrypted" : "--no-cache"});
        REQUIRE(eventually([&] { return serve.output().out.ends_with('\n'); }));
        CHECK(serve.output().out.starts_with(isAllowed ? "http://" : "https://"));
    }
}

}  // namespace
}  // namespace trivox::test
