#pragma once

#include <optional>

#include "io/json_document.h"
#include "pacs/server.h"
#include "tests/support/loopback.h"
#include "tests/support/sandbox.h"
#include "tests/support/scan_files.h"

namespace trivox::test {

/// Throws unless this machine has no other address.
void requireOnlyLoopback();

/// An authority, and certificates from it for "localhost" and for a client.
struct Certificates {
    Certificates();

    TemporaryFolder folder;
    Path authority = folder / "authority.pem";
    Path server = folder / "server.pem";  ///< With its key, like the next.
    Path client = folder / "client.pem";
};

enum class Route { Get, Move, Web };

/// A real PACS, named ORTHANC, that knows us as TRIVOX. It runs only under scripts/loopback-only.
class Orthanc {
public:
    /// Empty, and after `moveRelay` is made, since C-MOVE goes through it. `settings` are added to its configuration.
    explicit Orthanc(const Json& settings = Json::object());

    pacs::Server server(Route route, int viaPort = 0) const;
    /// The options of `trivox-cli pacs`.
    std::vector<std::string> options(Route route) const;
    int portOf(Route route) const { return route == Route::Web ? webPort_ : dicomPort_; }

    const int receivePort = freePort();
    Relay moveRelay{receivePort};

private:
    int dicomPort_ = freePort();
    int webPort_ = freePort();
    TemporaryFolder folder_;
    std::optional<Process> process_;
};

/// An oblique, anisotropic CT series of `positionCode`, as files whose names begin with `prefix`.
void writeCtSeries(const Path& prefix, int slices, const Tags& tags = {});

}  // namespace trivox::test
