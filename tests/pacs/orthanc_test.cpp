#include <dcmtk/dcmdata/dcuid.h>
#include <fmt/core.h>

#include <future>

#include "core/files.h"
#include "core/text.h"
#include "pacs/dimse/association.h"
#include "pacs/dimse/receiver.h"
#include "pacs/retrieval.h"
#include "pacs/sending.h"
#include "pacs/study_store.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/made_studies.h"
#include "tests/support/orthanc.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using namespace pacs;

constexpr const char* kStudyUid = "2.25.1000";

std::vector<std::string> pacsCall(const char* command, std::vector<std::string> options,
                                  const std::vector<std::string>& more = {}) {
    options.insert(options.begin(), {"pacs", command});
    options.insert(options.end(), more.begin(), more.end());
    return options;
}

struct Archive {
    explicit Archive(const Json& settings = Json::object()) : orthanc(settings) {}

    /// A series of 30 images and one of 4.
    void storeStudy() {
        writeCtSeries(folder / "source/large", 30, {{DCM_SeriesDescription, "Large"}});
        writeCtSeries(folder / "source/small", 4, {{DCM_SeriesInstanceUID, "2.25.2001"}, {DCM_SeriesNumber, "1"}});
        REQUIRE(send(orthanc.server(Route::Get), {folder / "source"}, job).count == 34);
    }

    /// Returns the error, and notes what was fetched.
    std::string fetch(const Server& server) {
        fetched.clear();
        return errorOf([&] {
            retrieve(server, {kStudyUid, {}, "", folder / "out", {}, [&](const Fetched& f) { fetched.push_back(f); }},
                     job);
        });
    }

    Orthanc orthanc;
    TemporaryFolder folder;
    Job job;
    std::vector<Fetched> fetched;
};

TEST_CASE("The chest CT comes back with identical voxels by every route", "[.][orthanc-chest]") {
    const auto chest = realData("ct-chest-lidc");
    if (!chest) return;
    const VolumePtr source = loadVolume(*chest);
    const Route way = GENERATE(Route::Get, Route::Web);
    const Orthanc orthanc;
    const Outcome sent = runCli(pacsCall("send", orthanc.options(way), {*chest}));
    REQUIRE_THAT(sent.out + sent.err, Contains("275 objects stored"));
    for (const Route back : {Route::Get, Route::Move, Route::Web}) {
        const TemporaryFolder folder;
        const Outcome got =
            runCli(pacsCall("get", orthanc.options(back),
                            {"--study", largestDisplaySet(catalogueOf(*chest))->studyUid, "-o", folder.path()}));
        INFO(got.err);
        REQUIRE(got.status == 0);
        const VolumePtr copy = loadVolume(folder.path());
        CHECK(copy->checksum() == source->checksum());
        CHECK(copy->geometry().grid() == source->geometry().grid());
    }
}

TEST_CASE("Searches match by each field, in any script, and text stays text", "[.][orthanc]") {
    Archive archive;
    const auto add = [&](const char* uid, const char* name, const char* id, const char* date, const char* modality) {
        writeCtSeries(archive.folder / "source" / uid, 1,
                      {{DCM_StudyInstanceUID, uid},
                       {DCM_SeriesInstanceUID, std::string(uid) + ".1"},
                       {DCM_PatientName, name},
                       {DCM_PatientID, id},
                       {DCM_StudyDate, date},
                       {DCM_Modality, modality},
                       {DCM_AccessionNumber, std::string("A") + date}});
    };
    add("2.25.1", "Müller^Zoë", "P&limit=0#1", "20200101", "CT");
    add("2.25.2", "Müller^Zoë", "P&limit=0#1", "20230607", "MR");
    add("2.25.3", "Иванов^Пётр", "P 2+%", "20210203", "CT");
    REQUIRE(send(archive.orthanc.server(Route::Web), {archive.folder / "source"}, archive.job).count == 3);

    for (const Route route : {Route::Get, Route::Web}) {
        const Server server = archive.orthanc.server(route);
        INFO(server.address);
        const auto uidsOf = [](const FoundStudies& found) {
            std::string digits;
            for (const RemoteStudy& study : found.studies) digits += study.uid.back();
            return digits;
        };
        const auto find = [&](const Query& query) { return uidsOf(findStudies(server, query, archive.job)); };
        echo(server, archive.job);
        CHECK(find({}) == "231");
        CHECK(find({"Müll, Zo"}) == "21");
        CHECK(find({"Иванов"}) == "3");
        CHECK(find({"Nobody"}).empty());
        CHECK(find({"Möller"}).empty());
        CHECK(find({"Müller^Z?ë"}) == "21");
        CHECK(find({.patientId = "P&limit=0#1"}) == "21");
        CHECK(find({.patientId = "P 2+%"}) == "3");
        CHECK(find({.accession = "A20210203"}) == "3");
        CHECK(find({.fromDate = "2021-01-01"}) == "23");
        CHECK(find({.fromDate = "2020-01-01", .toDate = "20210203"}) == "31");
        CHECK(find({.modality = "mr"}) == "2");
        CHECK(findStudies(server, {}, archive.job, 2).isCut);
        CHECK_FALSE(findStudies(server, {}, archive.job, 3).isCut);
        DisplaySet open;
        open.studyUid = "2.25.2";
        open.identity.patientId = "P&limit=0#1";
        CHECK(uidsOf(findPriors(server, open, archive.job)) == "1");

        const Json json =
            Json::parse(runCli(pacsCall("find", archive.orthanc.options(route), {"--study", "2.25.3", "--json"})).out);
        CHECK(json["studies"][0]["patient_name"] == "Иванов^Пётр");
        CHECK(json["studies"][0]["date"] == "2021-02-03");
        CHECK(json["studies"][0]["series"][0]["instance_count"] == 1);
    }
}

TEST_CASE("The priors that a protocol wants are fetched, and no other study", "[.][orthanc]") {
    Archive archive;
    const auto store = [&](const char* date, const char* id, const char* modality) {
        MadeStudy study{archive.folder / "source", date, "Example^Erin", id};
        study.addSlices(modality, "Body", Orientation::Axial);
        return study.uid();
    };
    const std::string current = store("20240301", "ID-1", "CT");
    const std::string prior = store("20230301", "ID-1", "CT");
    store("20250301", "ID-1", "CT");
    store("20230302", "ID-1", "MR");
    store("20230303", "ID-2", "CT");
    send(archive.orthanc.server(Route::Get), {archive.folder / "source"}, archive.job);
    std::vector<std::string> call = pacsCall("get", {"--server", archive.orthanc.server(Route::Get).address, "--study",
                                                     current, "--priors", "-o", archive.folder / "out"});
    call.insert(call.begin(), TRIVOX_BIN_FOLDER "/trivox-cli");
    REQUIRE(runProgram(call).status == 0);
    std::set<std::string> fetched;
    for (const DisplaySetPtr& own : catalogueOf(archive.folder / "out").displaySets) fetched.insert(own->studyUid);
    CHECK(fetched == std::set{current, prior});
}

TEST_CASE("A transfer that is cut leaves a marked series, and a retry fetches only the rest", "[.][orthanc]") {
    const Route route = GENERATE(Route::Get, Route::Move, Route::Web);
    Archive archive;
    archive.storeStudy();
    Relay front(archive.orthanc.portOf(route));
    Relay& relay = route == Route::Move ? archive.orthanc.moveRelay : front;
    const Server server = archive.orthanc.server(route, front.port());
    relay.budgetBytes = 150'000;

    const std::string error = archive.fetch(server);
    CHECK_THAT(error, Contains("series 2 is incomplete") && Contains("of 30 images") &&
                          Contains(route == Route::Move ? "the server" : "was cut"));
    const Fetched part = archive.fetched.at(0);
    REQUIRE((part.heldCount > 5 && part.heldCount < 30));
    CHECK(holdingOf(archive.folder / "out", part.series) == Holding::Part);
    const Catalogue partial = catalogueOf(part.folder);
    CHECK(partial.displaySets[0]->description == "INCOMPLETE: Large");
    CHECK_THAT(partial.displaySets[0]->warnings.at(0), Contains("incomplete"));
    CHECK(partial.displaySets[0]->files.size() == part.heldCount);
    CHECK(std::ranges::count_if(partial.skipped, &SkippedFile::isFault) == 0);
    CHECK_THAT(errorOf([&] { send(archive.orthanc.server(Route::Get), {part.folder}, archive.job).throwFaults(); }),
               Contains("incomplete"));

    relay.budgetBytes = SIZE_MAX;
    relay.carriedBytes = 0;
    CHECK(archive.fetch(server).empty());
    CHECK(archive.fetched.at(0).newCount == 30 - part.heldCount);
    CHECK(relay.carriedBytes < 34 * 61 * 47 * 2);
    CHECK(holdingOf(archive.folder / "out", part.series) == Holding::All);
    CHECK(loadVolume(part.folder)->checksum() == loadVolume(archive.folder / "source")->checksum());
    CHECK_THAT(warningsOf(part.folder), !Contains("incomplete") && !Contains("missing"));
    CHECK_FALSE(isListening(archive.orthanc.receivePort));
}

TEST_CASE("A transfer that stalls times out, or can be cancelled", "[.][orthanc]") {
    const Route route = GENERATE(Route::Get, Route::Web);
    Archive archive;
    archive.storeStudy();
    Relay relay(archive.orthanc.portOf(route));
    relay.budgetBytes = 150'000;
    relay.stalls = true;
    Server server = archive.orthanc.server(route, relay.port());
    server.timeoutS = 2;
    CHECK_THAT(archive.fetch(server), Contains("did not answer for 2 seconds") && Contains("incomplete"));

    server.timeoutS = 3600;
    relay.budgetBytes = 20'000;
    auto fetching = std::async(std::launch::async, [&] { return archive.fetch(server); });
    CHECK(eventually([&] { return relay.breaks == 2; }));
    archive.job.cancel();
    CHECK_THROWS_AS(fetching.get(), Cancelled);
}

TEST_CASE("Wrong titles, ports, logins and addresses are each named", "[.][orthanc]") {
    Archive archive({{"AuthenticationEnabled", true},
                     {"RegisteredUsers", {{"reader", "pä ss:word"}}},
                     {"DicomAlwaysAllowEcho", false},
                     {"DicomAlwaysAllowStore", false}});
    archive.storeStudy();
    const auto errorWith = [&](Route route, const std::function<void(Server&)>& change) {
        Server server = archive.orthanc.server(route);
        change(server);
        return archive.fetch(server);
    };
    CHECK_THAT(errorWith(Route::Get, [](Server& s) { s.address += "X"; }), Contains("AE title is not ORTHANCX"));
    CHECK_THAT(errorWith(Route::Get, [](Server& s) { s.ownTitle = "STRANGER"; }),
               Contains("does not know our AE title STRANGER"));
    CHECK_THAT(errorWith(Route::Move, [](Server& s) { s.receivePort = freePort(); }),
               Contains("nothing reached TRIVOX on port"));
    CHECK_THAT(errorWith(Route::Move, [&](Server& s) { s.receivePort = archive.orthanc.moveRelay.port(); }),
               Contains("cannot receive on port"));
    CHECK_THAT(errorWith(Route::Web, [](Server&) {}), Contains("wants a login (HTTP 401)"));
    CHECK(std::filesystem::is_empty(archive.folder / "out"));

    const TemporaryFolder home;
    const auto withPassword = [&](const std::string& password, const std::string& ending) {
        return runCliAt(
            home.path(),
            {"pacs", "echo", "--server", archive.orthanc.server(Route::Web).address + ending, "--user", "reader"},
            {"TRIVOX_PACS_PASSWORD=" + password});
    };
    CHECK(withPassword("pä ss:word", "/").status == 0);
    CHECK_THAT(withPassword("wrong-secret", "").err,
               Contains("does not accept the login") && !Contains("wrong-secret"));
    CHECK_THAT(withPassword("pä ss:word", "-not").err, Contains("HTTP 404"));
    CHECK(runCli(pacsCall("echo", archive.orthanc.options(Route::Web),
                          {"--user", "reader", "--password-file", home.write("secret", "\xEF\xBB\xBFpä ss:word\r\n")}))
              .status == 0);
    CHECK_THAT(
        runCli(pacsCall("get", archive.orthanc.options(Route::Get), {"--study", "2.25.9", "-o", home / "out"})).err,
        Contains("no study with this UID"));
}

TEST_CASE("TLS works both ways, and only with a trusted certificate for the right name", "[.][orthanc]") {
    const Certificates certificates;
    Archive archive({{"DicomTlsEnabled", true},
                     {"DicomTlsCertificate", certificates.server},
                     {"DicomTlsPrivateKey", certificates.server},
                     {"DicomTlsTrustedCertificates", certificates.authority},
                     {"DicomModalities", {{"trivox", {{"UseDicomTls", true}}}}}});
    // Debian 12's Orthanc crashes on HTTPS.
    const int httpsPort = freePort();
    const Process https({"socat",
                         fmt::format("OPENSSL-LISTEN:{},bind=127.0.0.1,fork,cert={},cafile={}", httpsPort,
                                     certificates.server.string(), certificates.authority.string()),
                         fmt::format("TCP:127.0.0.1:{}", archive.orthanc.portOf(Route::Web))});
    REQUIRE(eventually([&] { return isListening(httpsPort); }));
    writeCtSeries(archive.folder / "source/ct", 5);
    for (const Route route : {Route::Get, Route::Move, Route::Web}) {
        Server server = archive.orthanc.server(route);
        const auto callBy = [&](const char* host) {
            const int port = route == Route::Web ? httpsPort : archive.orthanc.portOf(route);
            server.address = route == Route::Web ? fmt::format("https://{}:{}/dicom-web", host, port)
                                                 : fmt::format("{}:{}/ORTHANC", host, port);
            return errorOf([&] { echo(server, archive.job); });
        };
        server.usesTls = true;
        server.certificateFile = certificates.client;
        CHECK_THAT(callBy("localhost"), Contains("certificate is not trusted"));
        server.authorityFile = certificates.authority;
        CHECK_THAT(callBy("127.0.0.1"), Contains("certificate is not trusted"));
        CHECK(callBy("localhost").empty());
        CHECK(send(server, {archive.folder / "source"}, archive.job).count == 5);
        std::filesystem::remove_all(archive.folder / "out");
        CHECK_THAT(archive.fetch(server), Catch::Equals(""));
        CHECK(worstError(*loadVolume(archive.folder / "out"), positionCode) <= 1);
    }
    CHECK_THAT(errorOf([&] { echo(archive.orthanc.server(Route::Get), archive.job); }),
               Contains("whether it needs TLS"));
}

TEST_CASE("The receiver takes only what was asked for, and only while it lives", "[.][orthanc]") {
    Archive archive;
    writeCtSeries(archive.folder / "wanted", 1, {{DCM_SOPInstanceUID, "2.25.71"}});
    writeCtSeries(archive.folder / "unasked", 1, {{DCM_SOPInstanceUID, "2.25.72"}});
    writeCtSeries(archive.folder / "other-study", 1,
                  {{DCM_SOPInstanceUID, "2.25.71"}, {DCM_StudyInstanceUID, "2.25.5"}});
    const Server server = archive.orthanc.server(Route::Move);
    const auto push = [&](const std::string& name, const char* title) {
        return runProgram({"storescu", "-aec", title, "127.0.0.1", std::to_string(server.receivePort),
                           archive.folder / (name + "-0.dcm")})
            .status;
    };
    SeriesFolder inbox(archive.folder / "out", kStudyUid, "2.25.2000", {}, [](bool) {});
    inbox.expect({"2.25.71"});
    {
        Transport transport(server, archive.job);
        const Association association(transport, {{UID_VerificationSOPClass}});
        const Receiver receiver(transport, inbox);
        CHECK_THAT(runProgram({"ss", "-ltnH", fmt::format("sport = {}", server.receivePort)}).out,
                   Contains("127.0.0.1:"));
        push("unasked", "TRIVOX");
        push("other-study", "TRIVOX");
        CHECK(push("wanted", "ANOTHER") != 0);
        CHECK(inbox.count() == 0);
        CHECK(push("wanted", "TRIVOX") == 0);
        CHECK(inbox.holds("2.25.71"));
    }
    CHECK_FALSE(isListening(server.receivePort));
}

TEST_CASE("Compressed and headerless files travel as they are", "[.][orthanc]") {
    const Route route = GENERATE(Route::Get, Route::Move, Route::Web);
    Archive archive;
    writeCtSeries(archive.folder / "plain", 4);
    const Path source = madeFolder(archive.folder / "source");
    int index = 0;
    for (std::vector<std::string> command :
         {std::vector<std::string>{"dcmcjpeg"}, {"dcmcjpls"}, {"dcmcrle"}, {"dcmconv", "-F", "+ti"}}) {
        command.insert(command.end(),
                       {archive.folder / fmt::format("plain-{}.dcm", index), source / std::to_string(index)});
        REQUIRE(runProgram(command).status == 0);
        ++index;
    }
    archive.folder.write("source/notes.txt", "not DICOM");
    const Sent sent = send(archive.orthanc.server(route), {source}, archive.job);
    sent.throwFaults();
    CHECK((sent.count == 4 && sent.skipped.size() == 1));
    CHECK(archive.fetch(archive.orthanc.server(route)).empty());
    CHECK(loadVolume(archive.folder / "out")->checksum() == loadVolume(source)->checksum());
}

TEST_CASE("The store gives up the study that was used longest ago, and never one in use", "[.][orthanc]") {
    Archive archive;
    const std::vector<std::string> uids{"2.25.1", "2.25.2", "2.25.3", "2.25.4"};
    for (const std::string& uid : uids)
        writeCtSeries(archive.folder / "source" / uid, 10,
                      {{DCM_StudyInstanceUID, uid}, {DCM_SeriesInstanceUID, uid + ".1"}, {DCM_StudyDescription, uid}});
    send(archive.orthanc.server(Route::Get), {archive.folder / "source"}, archive.job);
    const StudyStore store(archive.folder / "store");
    const auto fetch = [&](const std::string& uid, std::uint64_t limitBytes, const std::set<Path>& kept) {
        const std::string error = errorOf([&] {
            retrieve(archive.orthanc.server(Route::Get),
                     {uid, {}, "", store.folderOf(uid), store.roomFor(uid, limitBytes, kept)}, archive.job);
        });
        std::string held;
        std::uint64_t bytes = 0;
        for (const StoredStudy& study : store.list(archive.job)) {
            held += study.description.substr(5) + (study.isIncomplete ? "?" : "");
            bytes += study.bytes;
        }
        CHECK(bytes <= limitBytes + 100);
        return held + error;
    };
    CHECK(fetch(uids[0], 150'000, {}) == "1");
    CHECK(fetch(uids[1], 150'000, {}) == "21");
    CHECK(fetch(uids[2], 150'000, {store.folderOf(uids[0])}) == "31");
    CHECK(fetch(uids[1], 150'000, {}) == "23");
    CHECK_THAT(fetch(uids[3], 40'000, {}), Catch::StartsWith("4?") && Contains("no room"));
}

}  // namespace

}  // namespace trivox::test
