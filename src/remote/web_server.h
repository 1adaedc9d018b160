#pragma once

#include <functional>
#include <memory>

#include "core/error.h"
#include "core/socket.h"

namespace trivox::remote {

struct ShareOptions {
    SocketAddress address{"127.0.0.1", 0};  ///< Port 0 is any free one.
    std::string hostName = {};              ///< For the link, in place of the address.
    bool usesTls = false;
    Path certificateFile = {}, keyFile = {};
};

/// Sends on one WebSocket, in order, from any thread. It never waits, and does nothing once the client has gone.
class Connection {
public:
    using Send = std::function<void(std::string message, bool isText)>;

    explicit Connection(Send send) : send_(std::move(send)) {}
    void sendText(std::string text) const { send_(std::move(text), true); }
    void sendBinary(std::string bytes) const { send_(std::move(bytes), false); }

private:
    Send send_;
};

/// Serves the page and its socket to those who have the link, on one thread of its own. Throws FileError.
class WebServer {
public:
    /// Takes one client's messages, and returns false to hang up. The client has gone when this is destroyed.
    using Listener = std::function<bool(std::string_view message)>;

    /// Both are called on the server's thread.
    struct Host {
        std::function<bool()> hasRoom;
        /// May return none.
        std::function<Listener(const Connection& connection, const std::string& peer)> admit;
    };

    WebServer(const ShareOptions& options, Host host);
    ~WebServer();
    WebServer(const WebServer&) = delete;
    WebServer& operator=(const WebServer&) = delete;

    const std::string& url() const { return url_; }
    /// Empty without TLS.
    const std::string& fingerprint() const { return fingerprint_; }
    /// Hangs up on everyone at once.
    void close();

private:
    class Site;

    std::string url_;
    std::string fingerprint_;
    std::unique_ptr<Site> site_;
};

}  // namespace trivox::remote
