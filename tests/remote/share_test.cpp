#include <catch2/catch.hpp>

#include <thread>

#include "remote/message_guard.h"
#include "remote/share.h"
#include "tests/support/loopback.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

TEST_CASE("The guard follows frames in pieces of any size, and objects at the header of a long one") {
    Random random(4);
    for (int round = 0; round < 100; ++round) {
        std::string bytes;
        for (int frame = random.below(6); frame >= 0; --frame) {
            const int length = frame == 0 && round % 2 == 1 ? 4097 + random.below(60'000)
                                                            : random.below(random.below(2) == 0 ? 126 : 4097);
            bytes += length < 126
                         ? std::string{'\x81', static_cast<char>(0x80 + length)}
                         : std::string{'\x81', '\xFE', static_cast<char>(length >> 8), static_cast<char>(length)};
            if (length <= 4096) bytes.append(4 + length, '\xFF');
        }
        remote::MessageGuard guard;
        bool admits = true;
        for (std::size_t at = 0, size = 0; admits && at < bytes.size(); at += size) {
            size = 1 + random.below(300);
            admits = guard.admits(bytes.substr(at, size), std::chrono::steady_clock::now());
        }
        CHECK(admits == (round % 2 == 0));
    }
}

TEST_CASE("Clients come, edit and go while the document changes, and the share ends under them") {
    Document document;
    document.replace(
        sceneOfVolume(volumeOf(Geometry(uprightGrid(Index3(24), Vec3(3))), VoxelType::UInt16, lopsidedBody)));
    const auto presets = std::make_shared<const std::vector<Preset>>();
    remote::Share share({}, Backend::Cpu, [] {});
    share.exchange(document, presets);
    std::atomic<int> served = 0;
    std::vector<std::jthread> clients(3);
    for (std::jthread& thread : clients) {
        thread = std::jthread([&, url = share.url()](const std::stop_token& stop) {
            while (!stop.stop_requested()) {
                SocketClient client(url);
                if (!client.hears("\"state\"")) continue;
                for (const char* message :
                     {R"({"type":"views","scale":1,"views":[{"view":3,"size":[48,40]},{"view":1,"size":[40,40]}]})",
                      R"({"type":"press","view":3,"tool":"turn","at":[9,9]})", R"({"type":"move","at":[30,20]})",
                      R"({"type":"clip","on":true})"})
                    client.send(message);
                if (client.hears("JFIF") && client.hears(R"("clip":{"on":true)")) ++served;
            }
        });
    }
    CHECK(eventually([&] {
        document.apply("Window", [](Scene& s) { s.layerOf(0).sliceLook.window.level += 1; });
        share.exchange(document, presets);
        return served > 30;
    }));
    share.close();
}

}  // namespace

}  // namespace trivox::test
