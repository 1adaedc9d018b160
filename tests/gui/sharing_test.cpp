#include <fmt/core.h>
#include <sys/socket.h>
#include <catch2/catch.hpp>

#include "core/socket.h"
#include "io/image_file.h"
#include "tests/gui/driver.h"
#include "tests/support/loopback.h"
#include "tests/support/sandbox.h"
#include "views/workstation.h"

namespace trivox::test {
namespace {

/// A client that sends, and reads only when asked to.
class SocketClient {
public:
    SocketClient(int port, const std::string& query) : socket_(Socket::connectedTo({"127.0.0.1", port})) {
        sendAll(socket_.descriptor(),
                fmt::format("GET /socket{} HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                            "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n",
                            query));
    }

    /// Of up to 125 bytes.
    void send(const std::string& text) const {
        sendAll(socket_.descriptor(), std::string{'\x81', static_cast<char>(0x80 + text.size()), 0, 0, 0, 0} + text);
    }

    /// False once the server has hung up.
    bool hears(const std::string& text) {
        std::array<char, 4096> bytes{};
        while (heard_.find(text) == std::string::npos) {
            const ssize_t count =
                socket_.becomesReadable(10'000) ? ::recv(socket_.descriptor(), bytes.data(), bytes.size(), 0) : 0;
            if (count <= 0) return false;
            heard_.append(bytes.data(), count);
        }
        return true;
    }

private:
    Socket socket_;
    std::string heard_;
};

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
    SocketClient client(port, url.substr(url.find('?')));
    REQUIRE(client.hears("\"state\""));
    CHECK(eventually([&] { return driver.textOf("sharing") == "Sharing the views with 127.0.0.1"; }));
    const Window before = driver.scene().layerOf(0).sliceLook.window;
    for (const char* message : {R"({"type":"views","scale":1,"views":[{"view":0,"size":[2000,2000]}]})",
                                R"({"type":"press","view":0,"tool":"window","at":[0,0]})",
                                R"({"type":"move","at":[80,0]})", R"({"type":"move","at":[160,0]})"})
        client.send(message);
    CHECK(driver.sceneBecomes(
        [&](const Scene& s) { return s.layerOf(0).sliceLook.window.width == Approx(2 * before.width).epsilon(0.02); }));
    Driver::keys({"ctrl+z"});
    CHECK(driver.sceneBecomes([&](const Scene& s) { return s.layerOf(0).sliceLook.window == before; }));
    Driver::keys({"F7"});
    CHECK(client.hears(R"("mode":"mip")"));
    Driver::keys({"ctrl+z"});

    driver.click("end-share");
    CHECK(eventually([&] { return !isListening(port); }));
    CHECK_FALSE(client.hears("anything more"));
}

}  // namespace

}  // namespace trivox::test
