
#include <thread>

#include "remote/streaming_session.h"
#include "tests/runner/catch.h"
#include "tests/support/loopback.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

TEST_CASE("Clients come, edit and go while the document changes, and the share ends under them") {
    Session session;
    Document& document = session.document;
    document.replace(
        sceneOfVolume(volumeOf(Geometry(uprightGrid(Index3(24), Vec3(3))), VoxelType::UInt16, lopsidedBody)));

    remote::StreamingSession share({}, Backend::Cpu, "", [] {});
    share.exchange(session);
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
        document.apply("Window", [](Scene& s) { s.layerOf(kAxial).slicePresentation.window.level += 1; });
        share.exchange(session);
        return served > 30;
    }));
    share.close();
}

}  // namespace

}  // namespace trivox::test
