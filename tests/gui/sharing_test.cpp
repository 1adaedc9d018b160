
#include "io/image_file.h"
#include "tests/gui/driver.h"
#include "tests/runner/catch.h"
#include "tests/support/loopback.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "views/shell/workstation.h"

namespace trivox::test {
namespace {

TEST_CASE("The window shares its scene both ways, shows who is connected, and ends the share") {
    const Driver& driver = *Driver::current();
    const TemporaryFolder folder;
    driver.settle();
    Driver::keys({"ctrl+shift+v"});
    Driver::keys({"Return"}, "Share view");
    Driver::keys({}, "Link to the shared view");
    const std::string url = driver.textOf("share-link");
    CHECK(eventually([&] {
        writeImageFile(folder / "code.png", driver.grab("share-code"));
        return runProgram({"zbarimg", "--raw", "-q", "--nodbus", folder / "code.png"}).out == url + "\n";
    }));
    Driver::keys({"Return"}, "Link to the shared view");

    const int port = std::stoi(url.substr(url.rfind(':') + 1));
    SocketClient client(url);
    REQUIRE(client.hears("\"state\""));
    CHECK(eventually([&] { return driver.textOf("sharing") == "Sharing the views with 127.0.0.1"; }));
    const Window before = driver.scene().mainLayer().slicePresentation.window;
    for (const char* message : {R"({"type":"views","scale":1,"views":[{"view":0,"size":[2000,2000]}]})",
                                R"({"type":"press","view":0,"tool":"window","at":[0,0]})",
                                R"({"type":"move","at":[80,0]})", R"({"type":"move","at":[160,0]})"})
        client.send(message);
    CHECK(driver.sceneBecomes([&](const Scene& s) {
        return s.layerOf(kAxial).slicePresentation.window.width == Approx(2 * before.width).epsilon(0.02);
    }));
    Driver::keys({"ctrl+z"});
    CHECK(driver.sceneBecomes([&](const Scene& s) { return s.layerOf(kAxial).slicePresentation.window == before; }));
    Driver::keys({"F7"});
    CHECK(client.hears(R"("mode":"mip")"));
    Driver::keys({"ctrl+z"});

    driver.click("end-share");
    CHECK(eventually([&] { return !isListening(port); }));
    CHECK_FALSE(client.hears("anything more"));
}

}  // namespace

}  // namespace trivox::test
