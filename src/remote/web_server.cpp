#include "remote/web_server.h"

#include <civetweb.h>
#include <fmt/core.h>

#include "core/crypto.h"
#include "core/text.h"
#include "remote/limits.h"
#include "remote/page.h"

namespace trivox::remote {
namespace {

std::string headerOf(const mg_connection* connection, const char* name) {
    const char* value = mg_get_header(connection, name);
    return lowerCase(value != nullptr ? value : "");
}

int respond(mg_connection* connection, int status, const Resource& resource) {
    const std::string bytes = fmt::format(
        "HTTP/1.1 {} {}\r\nContent-Type: {}; charset=utf-8\r\nContent-Length: {}\r\nContent-Security-Policy: "
        "{}\r\nCache-Control: no-store\r\n"
        "Referrer-Policy: no-referrer\r\nX-Content-Type-Options: nosniff\r\nConnection: close\r\n\r\n{}",
        status, mg_get_response_code_text(connection, status), resource.type, resource.body.size(), resource.policy,
        resource.body);
    mg_write(connection, bytes.data(), bytes.size());
    return status;
}

std::string linkHostOf(const ShareOptions& options) {
    if (!options.hostName.empty()) return lowerCase(options.hostName);
    if (options.address.host != "0.0.0.0") return options.address.host;
    const std::vector<std::string> addresses = networkAddresses();
    return addresses.empty() ? "127.0.0.1" : addresses[0];
}

}  // namespace

void Line::sendText(std::string_view text) const {
    mg_websocket_write(connection_, MG_WEBSOCKET_OPCODE_TEXT, text.data(), text.size());
}

void Line::sendBinary(std::string_view bytes) const {
    mg_websocket_write(connection_, MG_WEBSOCKET_OPCODE_BINARY, bytes.data(), bytes.size());
}

WebServer::WebServer(const ShareOptions& options, Host host)
    : host_(std::move(host)), token_(randomToken()), linkHost_(linkHostOf(options)), context_(nullptr, mg_stop) {
    if (options.usesTls) certificate_.emplace(options.certificateFile, options.keyFile, linkHost_);
    static std::once_flag once;
    std::call_once(once, mg_init_library, MG_FEATURES_WEBSOCKET);
    mg_callbacks callbacks{};
    callbacks.begin_request = [](mg_connection* connection) {
        return static_cast<WebServer*>(mg_get_request_info(connection)->user_data)->answer(connection);
    };
    // Its messages would quote the link.
    callbacks.log_message = [](const mg_connection*, const char*) { return 1; };
    const std::string threads = std::to_string(kMaxClients + 4);
    std::array<const char*, 11> settings{"listening_ports",
                                         "127.0.0.1:0",
                                         "num_threads",
                                         threads.c_str(),
                                         "tcp_nodelay",
                                         "1",
                                         "request_timeout_ms",
                                         "15000",
                                         "enable_websocket_ping_pong",
                                         "yes",
                                         nullptr};
    context_.reset(mg_start(&callbacks, this, settings.data()));
    mg_server_port inner{};
    if (!context_ || mg_get_server_ports(context_.get(), 1, &inner) != 1)
        throw FileError("Sharing", "the web server does not start", "Check that loopback is up.");
    handleSockets();
    gate_.emplace(options.address, certificate_ ? &*certificate_ : nullptr, inner.port);
    url_ = fmt::format("{}://{}:{}/?token={}", certificate_ ? "https" : "http", linkHost_, gate_->port(), token_);
    isReady_ = true;
}

WebServer::~WebServer() {
    close();
    context_.reset();
}

int WebServer::refusalOf(const mg_connection* connection) const {
    const mg_request_info& request = *mg_get_request_info(connection);
    if (!isReady_ || gate_->peerBehind(request.remote_port).empty()) return 403;
    // Another site can give itself this machine's address, but only under a name of its own.
    const std::string host = headerOf(connection, "Host");
    const std::string name = host.substr(0, host.find(':'));
    const bool isPortPlain = host.find_first_not_of(":0123456789", name.size()) == std::string::npos;
    if (!isPortPlain || (!isIpv4Address(name) && name != "localhost" && name != linkHost_)) return 403;
    const std::string origin = headerOf(connection, "Origin");
    if (!origin.empty() && origin != (certificate_ ? "https://" : "http://") + host) return 403;
    for (const std::string_view field : split(request.query_string != nullptr ? request.query_string : "", '&')) {
        if (field.starts_with("token=")) return isSameSecret(field.substr(6), token_) ? 0 : 403;
    }
    return 403;
}

int WebServer::answer(mg_connection* connection) const {
    if (const int status = refusalOf(connection); status != 0)
        return respond(connection, status, {"This link is not valid, or the share has ended. Ask for a new one.\n"});
    const mg_request_info& request = *mg_get_request_info(connection);
    const std::string_view path = request.local_uri != nullptr ? request.local_uri : "";
    if (std::string_view(request.request_method) != "GET") return respond(connection, 405, {"Only GET is served.\n"});
    if (path == "/socket") {
        if (!host_.hasRoom())
            return respond(connection, 503, {fmt::format("{} clients are connected already.\n", kMaxClients)});
        // A browser is not told why a socket was refused, so the page asks this way.
        return headerOf(connection, "Upgrade") == "websocket" ? 0 : respond(connection, 200, {"There is room.\n"});
    }
    const auto resource = resourceAt(path, token_, (certificate_ ? "wss://" : "ws://") + headerOf(connection, "Host"));
    return resource ? respond(connection, 200, *resource) : respond(connection, 404, {"There is nothing here.\n"});
}

void WebServer::handleSockets() {
    const auto onReady = [](mg_connection* connection, void* self) {
        const auto& server = *static_cast<WebServer*>(self);
        auto session = std::make_unique<Session>(server.host_.admit(
            Line(connection), server.gate_->peerBehind(mg_get_request_info(connection)->remote_port)));
        mg_set_user_connection_data(connection, session.release());
    };
    const auto onData = [](mg_connection* connection, int bits, char* bytes, std::size_t count, void*) {
        constexpr int kWholeText = 0x80 | MG_WEBSOCKET_OPCODE_TEXT;
        const auto& session = *static_cast<Session*>(mg_get_user_connection_data(connection));
        return session && (bits & 0xFF) == kWholeText && session({bytes, count}) ? 1 : 0;
    };
    const auto onClose = [](const mg_connection* connection, void*) {
        delete static_cast<Session*>(mg_get_user_connection_data(connection));
        mg_set_user_connection_data(connection, nullptr);
    };
    mg_set_websocket_handler(context_.get(), "/socket", nullptr, onReady, onData, onClose, this);
}

}  // namespace trivox::remote
