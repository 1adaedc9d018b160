#pragma once

#include <memory>
#include <mutex>

#include "remote/limits.h"
#include "remote/viewer.h"
#include "session/session.h"
#include "workflows/backend.h"

namespace trivox::remote {

/// Shares a document with browsers, both ways. It renders on a thread of its own, and never waits for a client.
class StreamingSession {
public:
    /// `wake` is called from any thread when `exchange` has something to do, or a client has come or gone. Throws
    /// FileError.
    StreamingSession(const ShareOptions& options, Backend backend, const std::string& card, std::function<void()> wake);
    ~StreamingSession();
    StreamingSession(const StreamingSession&) = delete;
    StreamingSession& operator=(const StreamingSession&) = delete;

    const std::string& url() const { return server_->url(); }
    std::string fingerprint() const { return server_->fingerprint(); }
    /// Their addresses.
    std::vector<std::string> clients() const;

    /// On the session's thread: applies the clients' edits, and shows them the scene. Edits that come in the middle of
    /// a gesture of the document's own are dropped.
    void exchange(Session& session);
    /// Hangs up on everyone at once. Destroying it also waits for the picture that is being rendered.
    void close() { server_->close(); }

private:
    struct Seat {
        std::string peer;
        std::unique_ptr<Viewer> viewer;
        std::vector<ClientEdit> edits = {};
        std::optional<double> input = {};  ///< Of the last of those.
    };
    class Guest;

    WebServer::Listener admit(const Connection& connection, const std::string& peer);
    bool hasRoom() const;

    std::function<void()> wake_;
    mutable std::mutex mutex_;
    std::array<std::optional<Seat>, kMaxClients> seats_;
    std::shared_ptr<const Scene> scene_;
    Presets presets_ = std::make_shared<const std::vector<Preset>>();
    RenderService service_;
    std::optional<WebServer> server_;
};

}  // namespace trivox::remote
