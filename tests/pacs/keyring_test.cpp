#include "pacs/keyring.h"

#include "pacs/server_list.h"
#include "tests/runner/catch.h"
#include "tests/support/loopback.h"

namespace trivox::test {
namespace {

using Catch::Contains;

/// GNOME's, on a bus of its own. The library keeps its first connection, so a program can use only one.
struct OwnKeyring {
    OwnKeyring() {
        REQUIRE(eventually([&] { return bus.output().out.ends_with('\n'); }));
        ::setenv("DBUS_SESSION_BUS_ADDRESS", bus.output().out.substr(0, bus.output().out.size() - 1).c_str(), 1);
        daemon.emplace(
            std::vector<std::string>{"env", "HOME=" + home.path().string(), "XDG_DATA_HOME=" + home.path().string(),
                                     "XDG_RUNTIME_DIR=" + home.path().string(), "bash", "-c",
                                     R"(exec "$0" --foreground --unlock --components=secrets < <(printf made-up))",
                                     Path(TRIVOX_BIN_FOLDER) / "../services/usr/bin/gnome-keyring-daemon"});
        REQUIRE(eventually([] { return runProgram({"secret-tool", "search", "user", "reader"}).status == 0; }));
    }
    ~OwnKeyring() { ::setenv("DBUS_SESSION_BUS_ADDRESS", "disabled:", 1); }

    static std::string secretAt(const std::string& address) {
        return runProgram({"secret-tool", "lookup", "address", address, "user", "reader"}).out;
    }

    TemporaryFolder home;
    // It starts no service by itself, which would be the user's own keyring.
    Process bus{
        {"dbus-daemon", "--nofork", "--print-address", "--config-file",
         home.write(
             "bus.conf",
             R"(<busconfig><listen>unix:tmpdir=/tmp</listen><policy context="default">)"
             R"(<allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/></policy></busconfig>)")}};
    std::optional<Process> daemon;
};

TEST_CASE("Kept passwords move from the file into the keyring, and without one none is lost or written", "[slow]") {
    const TemporaryFolder home;
    const Path path = home / "trivox/servers.json";
    ScriptedHttp http([](const std::string&) { return ScriptedHttp::Answer{204}; });
    pacs::ServerList old = pacs::ServerList::read(Path(TRIVOX_FIXTURES) / "servers-version-1.json");
    old.servers[1].address = http.url();
    old.write(path);
    Job job;

    pacs::ServerList list = old;
    list.servers.push_back({.name = "New",
                            .address = "https://new.example.org",
                            .login = pacs::Server::Login::Bearer,
                            .secret = "token",
                            .keepsSecret = true});
    CHECK(list.save(path, job) == std::vector<std::string>{"New"});
    CHECK_THAT(contentOf(path), Contains("made-up") && !Contains("token"));
    CHECK_FALSE(pacs::ServerList::read(path).servers[2].keepsSecret);

    const OwnKeyring keyring;
    CHECK(old.save(path, job).empty());
    CHECK_THAT(contentOf(path), !Contains("made-up"));
    CHECK(OwnKeyring::secretAt(http.url()) == "made-up");
    CHECK(runCliAt(home.path(), {"pacs", "echo", "--server", "Cloud"}).out == "Cloud answers\n");
    CHECK_THAT(http.heads().at(0), Contains("Basic cmVhZGVyOm1hZGUtdXA="));

    list = pacs::ServerList::read(path);
    CHECK(list.save(path, job).empty());
    CHECK(pacs::withKeptSecret(list.servers[1], job).secret == "made-up");
    list.servers[1].address = "https://other.example.org";
    CHECK(pacs::withKeptSecret(list.servers[1], job).secret.empty());
    list.save(path, job);
    CHECK(OwnKeyring::secretAt(http.url()).empty());

    const pacs::Server fixture = pacs::ServerList::read(Path(TRIVOX_FIXTURES) / "servers-version-2.json").servers.at(0);
    CHECK((fixture.keepsSecret && fixture.user == "reader" && fixture.secret.empty()));
}

}  // namespace
}  // namespace trivox::test
