#include <fmt/core.h>
#include <sys/socket.h>

#include "core/files.h"
#include "pacs/retrieval.h"
#include "pacs/sending.h"
#include "pacs/server_list.h"
#include "pacs/web/multipart.h"
#include "tests/runner/catch.h"
#include "tests/support/orthanc.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

using Catch::Contains;
using Answer = ScriptedHttp::Answer;
namespace fs = std::filesystem;

pacs::Server serverAt(const std::string& address) {
    pacs::Server server;
    server.address = address;
    server.timeoutS = 2;
    return server;
}

Json attribute(const Json& value) {
    return {{"Value", Json::array({value})}};
}

bool holds(const std::string& head, const char* text) {
    return head.find(text) != std::string::npos;
}

TEST_CASE("A multipart body gives the same parts in pieces of any size, and no part that is cut") {
    Random random(5);
    for (int round = 0; round < 200; ++round) {
        std::vector<std::string> parts(1 + random.below(4));
        std::string body = round % 2 == 0 ? "" : "preamble\r\n";
        for (std::string& part : parts) {
            for (int count = random.below(30); count > 0; --count)
                part += std::array{"\r\n", "--", "edg", "\r", "x", "\r\n--edg."}[random.below(6)];
            body += fmt::format("--edgZ\r\n{}\r\n{}\r\n", round % 3 == 0 ? "" : "Content-Type: application/dicom\r\n",
                                part);
        }
        const bool isCut = round % 5 == 0;
        body += isCut ? "--ed" : "--edgZ--";
        std::vector<std::string> got{""};
        pacs::MultipartReader reader(
            "edgZ", [&](std::string_view bytes) { got.back() += bytes; }, [&] { got.emplace_back(); });
        for (std::size_t at = 0, size = 0; at < body.size(); at += size)
            REQUIRE(reader.read(body.substr(at, size = 1 + random.below(20))));
        got.pop_back();
        if (isCut) parts.pop_back();
        CHECK(got == parts);
        CHECK(reader.isFinished() == !isCut);
    }
    CHECK(pacs::MultipartReader::boundaryOf("multipart/related; type=\"a\"; Boundary=\"a; b\"; c=d") == "a; b");
    CHECK(pacs::MultipartReader::boundaryOf("multipart/related;boundary=ab;type=c") == "ab");
    CHECK_FALSE(pacs::MultipartReader("b", {}, {}).read("--b\r\n" + std::string(100'000, 'h')));
}

TEST_CASE("Each HTTP fault has its message, and a redirection is not followed") {
    ScriptedHttp elsewhere([](const std::string&) { return Answer{200, "[]"}; });
    const auto [answer, message] =
        GENERATE_REF(table<Answer, std::string>({{{503}, "busy or out of service (HTTP 503)"},
                                                 {{403}, "does not allow"},
                                                 {{404}, "DICOMweb root"},
                                                 {{500}, "failed (HTTP 500)"},
                                                 {{302, "", "Location: URL\r\n"}, "does not follow"},
                                                 {{200, "<html>"}, "not DICOM JSON"},
                                                 {{200, std::string(100'000, '[')}, "not DICOM JSON"},
                                                 {{200, "[", "Content-Length: 9\r\n"}, "was cut"}}));
    ScriptedHttp http([&, made = answer](const std::string&) mutable {
        if (made.status == 302) made.headers = "Location: " + elsewhere.url() + "\r\n";
        return made;
    });
    const Outcome outcome =
        runCliAt(TemporaryFolder().path(), {"pacs", "find", "--server", http.url(), "--name", "Secretname"},
                 {"http_proxy=" + elsewhere.url()});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains(message) && Contains(http.url()) && !Contains("Secretname"));
    CHECK(elsewhere.heads().empty());
}

TEST_CASE("A closed port, a silent server and one that speaks no DICOM are told apart", "[slow]") {
    Job job;
    const auto errorAt = [&](const std::string& address) {
        return errorOf([&] { pacs::echo(serverAt(address), job); });
    };
    const Listener silent([](int socket) {
        for (char byte = 0; ::recv(socket, &byte, 1, 0) > 0;) continue;
    });
    const Listener babbling([](int socket) { sendAll(socket, "220 mail ready\r\n"); });
    for (const char* pattern : {"127.0.0.1:{}/A", "http://127.0.0.1:{}"}) {
        CHECK_THAT(errorAt(fmt::format(fmt::runtime(pattern), freePort())),
                   Contains("no connection") && Contains("refused"));
        CHECK_THAT(errorAt(fmt::format(fmt::runtime(pattern), silent.port())),
                   Contains("did not answer for 2 seconds"));
        CHECK_THAT(errorAt(fmt::format(fmt::runtime(pattern), babbling.port())),
                   Contains("does not speak DICOM") || Contains("no answer in HTTP"));
    }
}

TEST_CASE("Searches page through a server with a limit of its own, and carry the token") {
    const bool honoursOffset = GENERATE(true, false);
    ScriptedHttp http([&](const std::string& head) {
        const int offset = honoursOffset ? std::stoi(head.substr(head.find("offset=") + 7)) : 0;
        Json page = Json::array();
        for (int index = offset; index < std::min(offset + (honoursOffset ? 70 : 200), 450); ++index)
            page.push_back({{"0020000D", attribute(fmt::format("2.25.{}", index))},
                            {"00100010", attribute({{"Alphabetic", "A\x1B[2J"}})},
                            {"00201208", 5}});
        return page.empty() ? Answer{204} : Answer{200, page.dump()};
    });
    const Outcome outcome = runCliAt(TemporaryFolder().path(),
                                     {"pacs", "find", "--server", http.url(), "--json", "--patient-id", "a&b=c/é"},
                                     {"TRIVOX_PACS_TOKEN=t0k3n"});
    const Json json = Json::parse(outcome.out);
    CHECK(json["studies"].size() == (honoursOffset ? 450 : 200));
    CHECK(json["complete"] == honoursOffset);
    CHECK_THAT(json["studies"][0]["patient_name"].get<std::string>(), !Contains("\x1B"));
    CHECK_THAT(http.heads().at(0), Contains("Authorization: Bearer t0k3n") && Contains("00100020=a%26b%3Dc%2F%C3%A9&"));
}

TEST_CASE("A server's UIDs choose no path, and what it sends unasked is dropped") {
    const TemporaryFolder folder;
    const std::string seriesUid = "../../series";
    writeCtSeries(folder / "asked", 1, {{DCM_SeriesInstanceUID, seriesUid}, {DCM_SOPInstanceUID, "../../../escaped"}});
    writeCtSeries(folder / "unasked", 1);
    ScriptedHttp http([&](const std::string& head) {
        if (!holds(head, "limit=")) {
            return Answer{200,
                          fmt::format("--b\r\n\r\n{}\r\n--b\r\n\r\n{}\r\n--b\r\n\r\njunk\r\n--b--",
                                      contentOf(folder / "unasked-0.dcm"), contentOf(folder / "asked-0.dcm")),
                          "Content-Type: multipart/related; boundary=b\r\n"};
        }
        return Answer{200, Json::array({{{"0020000E", attribute(seriesUid)},
                                         {"00201209", attribute(1)},
                                         {"00080018", attribute("../../../escaped")}}})
                               .dump()};
    });
    Job job;
    pacs::retrieve(serverAt(http.url()), {"2.25.1000", {}, "", folder / "a/b/c/out"}, job);
    std::vector<std::string> files;
    for (const auto& entry : fs::recursive_directory_iterator(folder / "a")) {
        if (entry.is_regular_file()) files.push_back(entry.path().lexically_relative(folder.path()));
    }
    REQUIRE(files.size() == 1);
    CHECK_THAT(files[0], Catch::Matches("a/b/c/out/[0-9a-f]{24}/[0-9a-f]{24}\\.dcm"));
    for (const std::string& head : http.heads())
        CHECK_THAT(head, Catch::StartsWith("GET /web/studies/2.25.1000/series") && !Contains("/../"));
}

TEST_CASE("A server that gives no count and lists only a part still hands over the whole series") {
    const TemporaryFolder folder;
    std::string body;
    for (const char* uid : {"2.25.1", "2.25.2", "2.25.3"}) {
        writeCtSeries(folder / uid, 1, {{DCM_SOPInstanceUID, uid}});
        body += "--b\r\n\r\n" + contentOf(folder / (uid + std::string("-0.dcm"))) + "\r\n";
    }
    bool isCut = true;
    ScriptedHttp http([&](const std::string& head) {
        if (holds(head, "limit="))
            return Answer{
                200, Json::array({{{"0020000E", attribute("2.25.2000")}, {"00080018", attribute("2.25.1")}}}).dump()};
        return Answer{200, isCut ? body.substr(0, body.size() / 2) : body + "--b--",
                      "Content-Type: multipart/related; boundary=b\r\n"};
    });
    Job job;
    const auto fetch = [&] {
        return errorOf([&] { pacs::retrieve(serverAt(http.url()), {"2.25.1000", {}, "", folder / "out"}, job); });
    };
    CHECK_THAT(fetch(), Contains("incomplete"));
    CHECK(catalogueOf(folder / "out").displaySets.at(0)->isIncomplete);
    CHECK_THAT(runCli({"export", folder / "out", "-o", folder / "picture.dcm"}).err, Contains("Retrieve the rest"));
    for (const char* copy : {"copy.nii", "copy.nrrd"}) {
        REQUIRE(runCli({"convert", folder / "out", folder / copy}).status == 0);
        CHECK(catalogueOf(folder / copy).displaySets.at(0)->isIncomplete);
    }
    isCut = false;
    CHECK(fetch().empty());
    CHECK(filesEndingIn(folder / "out" / pacs::fileNameOf("2.25.2000"), ".dcm").size() == 3);
}

TEST_CASE("Objects that a server refuses, or does not confirm, do not count as stored") {
    const TemporaryFolder folder;
    for (const char* uid : {"2.25.1", "2.25.2", "2.25.3"}) writeCtSeries(folder / uid, 1, {{DCM_SOPInstanceUID, uid}});
    ScriptedHttp http([](const std::string&) {
        return Answer{
            202, Json{{"00081199", attribute({{"00081155", attribute("2.25.1")}})},
                      {"00081198", attribute({{"00081155", attribute("2.25.2")}, {"00081197", attribute(0xA700)}})}}
                     .dump()};
    });
    const Outcome outcome = runCli({"pacs", "send", folder / "2.25.1-0.dcm", folder.path(), "--server", http.url()});
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err,
               Contains("out of resources") && Contains("did not confirm") && Contains("1 object stored and 2 not"));
}

TEST_CASE("Wrong calls are refused before any server is called, and do not repeat a password") {
    ScriptedHttp http([](const std::string&) { return Answer{204}; });
    const std::string url = http.url();
    for (std::vector<std::string> call :
         std::vector<std::vector<std::string>>{{"http://reader:hunter2@" + url.substr(7)},
                                               {"reader:hunter2@" + url.substr(7)},
                                               {url + "?token=hunter2"},
                                               {"file:///etc"},
                                               {"127.0.0.1:104"},
                                               {"127.0.0.1:0/A"},
                                               {"127.0.0.1:1/SEVENTEEN_LETTERS"},
                                               {"unsaved"},
                                               {url, "--user", "reader"},
                                               {url, "--tls"},
                                               {url, "--from", "2023-02-30"},
                                               {url, "--from", "2024-01-02", "--to", "2024-01-01"},
                                               {url, "--name", "a\\b"}}) {
        call.insert(call.begin(), {"pacs", "find", "--server"});
        const Outcome outcome = runCli(call);
        INFO(call[3]);
        CHECK(outcome.status == 2);
        CHECK_THAT(outcome.err, !Contains("hunter2"));
    }
    CHECK(http.heads().empty());
}

TEST_CASE("Saved servers come back whole, with only the secrets that are to be kept") {
    pacs::ServerList list = pacs::ServerList::read(Path(TRIVOX_FIXTURES) / "servers-version-1.json");
    REQUIRE(list.servers.size() == 2);
    CHECK(list.servers[0] == pacs::Server{"Archive", "pacs.example.org:2762/ARCHIVE", 45, "READING1",
                                          pacs::Server::Retrieval::Move, 11113, true, "/etc/pacs/ca.pem",
                                          "/etc/pacs/own.pem", "/etc/pacs/own.key"});
    CHECK((list.chosen == "Cloud" && list.storeGb == 50 && list.servers[1].secret == "made-up" &&
           list.servers[1].user == "reader"));

    const TemporaryFolder home;
    const Path path = home / "trivox/servers.json";
    ScriptedHttp http([](const std::string&) { return Answer{204}; });
    list.servers[1].address = http.url();
    list.write(path);
    CHECK(pacs::ServerList::read(path) == list);
    CHECK(fs::status(path).permissions() == (fs::perms::owner_read | fs::perms::owner_write));
    CHECK(runCliAt(home.path(), {"pacs", "echo", "--server", "Cloud"}).out == "Cloud answers\n");
    CHECK_THAT(http.heads().at(0), Contains("Basic cmVhZGVyOm1hZGUtdXA="));
    list.servers[1].keepsSecret = false;
    list.write(path);
    CHECK_THAT(contentOf(path), !Contains("made-up"));
}

}  // namespace

}  // namespace trivox::test
