#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "remote/gate.h"

struct mg_connection;
struct mg_context;

namespace trivox::remote {

struct ShareOptions {
    SocketAddress address{"127.0.0.1", 0};  ///< Port 0 is any free one.
    std::string hostName = {};              ///< For the link, in place of the address.
    bool usesTls = false;
    Path certificateFile = {}, keyFile = {};
};

/// Sends on one WebSocket. It waits for a slow client, so only that client's own thread may use it.
class Line {
public:
    explicit Line(mg_connection* connection) : connection_(connection) {}
    void sendText(std::string_view text) const;
    void sendBinary(std::string_view bytes) const;

private:
    mg_connection* connection_;
};

/// Serves the page and its socket to those who have the link. Throws FileError.
class WebServer {
public:
    /// Takes one client's messages, and returns false to hang up. The client has gone when this is destroyed.
    using Session = std::function<bool(std::string_view message)>;

    /// Both are called on the server's threads.
    struct Host {
        std::function<bool()> hasRoom;
        /// May return none.
        std::function<Session(Line line, const std::string& peer)> admit;
    };

    WebServer(const ShareOptions& options, Host host);
    ~WebServer();
    WebServer(const WebServer&) = delete;
    WebServer& operator=(const WebServer&) = delete;

    const std::string& url() const { return url_; }
    /// Empty without TLS.
    std::string fingerprint() const { return certificate_ ? certificate_->fingerprint() : ""; }
    /// Hangs up on everyone at once. Destroying it may take seconds more.
    void close() { gate_->close(); }

private:
    /// Returns the status, or 0 to leave an upgrade to civetweb.
    int answer(mg_connection* connection) const;
    /// 0 for a request that may go on.
    int refusalOf(const mg_connection* connection) const;
    void handleSockets();

    Host host_;
    std::string token_;
    std::string linkHost_;
    std::optional<Certificate> certificate_;
    std::unique_ptr<mg_context, void (*)(mg_context*)> context_;
    std::optional<Gate> gate_;
    std::atomic<bool> isReady_ = false;
    std::string url_;
};

}  // namespace trivox::remote
