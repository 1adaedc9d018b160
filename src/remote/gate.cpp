#include "remote/gate.h"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include <future>
#include <list>

#include "core/text.h"
#include "remote/message_guard.h"

namespace trivox::remote {
namespace {

using Clock = std::chrono::steady_clock;

/// How soon a thread notices that the gate has closed.
constexpr int kTurnMs = 100;

/// One end of a relayed connection. It never waits.
class End {
public:
    End(const Socket& socket, const Certificate* certificate)
        : socket_(socket.descriptor()),
          tls_(certificate != nullptr ? SSL_new(certificate->context()) : nullptr, SSL_free),
          isBroken_(certificate != nullptr && !tls_) {
        limitWaits(socket_, 0);
        if (!tls_) return;
        SSL_set_fd(tls_.get(), socket_);
        SSL_set_accept_state(tls_.get());
    }

    bool isBroken() const { return isBroken_; }

    std::string_view read() {
        const std::size_t count = attempt([&] {
            return tls_ ? SSL_read(tls_.get(), buffer_.data(), static_cast<int>(buffer_.size()))
                        : receiveFrom(socket_, buffer_);
        });
        return {buffer_.data(), count};
    }

    /// Takes off what it could send, and returns whether that was anything.
    bool write(std::string& bytes) {
        if (bytes.empty()) return false;
        const std::size_t count = attempt([&] {
            return tls_ ? SSL_write(tls_.get(), bytes.data(), static_cast<int>(bytes.size())) : sendOn(socket_, bytes);
        });
        bytes.erase(0, count);
        return count > 0;
    }

    SocketWait waitFor(bool toRead, bool toWrite) const { return {socket_, toRead, toWrite}; }

private:
    std::size_t attempt(const auto& call) {
        if (isBroken_) return 0;
        ERR_clear_error();
        errno = 0;
        const ssize_t count = call();
        isBroken_ = count <= 0 && errno != EAGAIN && errno != EINTR;
        return std::max<ssize_t>(count, 0);
    }

    int socket_;
    std::unique_ptr<SSL, void (*)(SSL*)> tls_;
    bool isBroken_;
    std::vector<char> buffer_ = std::vector<char>(64 << 10);
};

/// A request up to the end of its headers, and what came with it. Empty when it is too long or too late.
std::string readHead(End& client, const std::atomic<bool>& isClosed) {
    std::string bytes;
    const auto deadline = Clock::now() + kLongestSilence;
    while (!isClosed && !client.isBroken() && Clock::now() < deadline && bytes.size() <= kMaxRequestHeadBytes) {
        const std::string_view more = client.read();
        if (bytes.append(more).find("\r\n\r\n") <= kMaxRequestHeadBytes) return bytes;
        if (more.empty()) waitForAny({client.waitFor(true, false)}, kTurnMs);
    }
    return "";
}

}  // namespace

Gate::Gate(const SocketAddress& address, const Certificate* certificate, int innerPort)
    : listener_(Socket::listeningOn(address)), certificate_(certificate), innerPort_(innerPort) {
    if (!listener_.isOpen()) {
        const std::string reason = lowerCase(std::generic_category().message(errno));
        throw FileError(fmt::format("{}:{}", address.host, address.port), "Trivox cannot listen there (" + reason + ")",
                        "Choose another port, or an address of this machine.");
    }
    thread_ = std::thread([this] { listen(); });
}

Gate::~Gate() {
    close();
}

void Gate::close() {
    isClosed_ = true;
    listener_.shutDown();
    if (thread_.joinable()) thread_.join();
}

std::string Gate::peerBehind(int innerPort) const {
    const std::scoped_lock lock(mutex_);
    return peers_.contains(innerPort) ? peers_.at(innerPort) : "";
}

void Gate::listen() {
    struct Connection {
        std::string host;
        std::future<void> relaying;
    };
    std::list<Connection> connections;
    while (!isClosed_) {
        Socket socket = listener_.accept(-1);
        connections.remove_if(
            [](const Connection& c) { return c.relaying.wait_for(Clock::duration(0)) == std::future_status::ready; });
        const std::string host = peerAddressOf(socket.descriptor()).host;
        if (!socket.isOpen() || connections.size() == kMaxConnections ||
            std::ranges::count(connections, host, &Connection::host) == kMaxConnectionsPerHost)
            continue;
        connections.push_back(
            {host, std::async(
                       std::launch::async, [this](Socket own) { relay(Socket(std::move(own))); }, std::move(socket))});
    }
}

void Gate::relay(const Socket& outer) {
    End client(outer, certificate_);
    std::string inwards = readHead(client, isClosed_);
    MessageGuard guard;
    auto heardAt = Clock::now();
    if (inwards.empty() || !guard.admits(std::string_view(inwards).substr(inwards.find("\r\n\r\n") + 4), heardAt))
        return;
    const Socket inner = Socket::connectedTo({"127.0.0.1", innerPort_});
    const int innerPort = localAddressOf(inner.descriptor()).port;
    {
        const std::scoped_lock lock(mutex_);
        peers_[innerPort] = peerAddressOf(outer.descriptor()).host;
    }
    End server(inner, nullptr);
    std::string outwards;
    while (!isClosed_ && !client.isBroken() && !(server.isBroken() && outwards.empty()) &&
           Clock::now() - heardAt < kLongestSilence) {
        if (inwards.empty()) {
            inwards = client.read();
            if (!inwards.empty()) heardAt = Clock::now();
            if (!guard.admits(inwards, Clock::now())) break;
        }
        if (outwards.empty()) outwards = server.read();
        const bool hasPassedIn = server.write(inwards);
        if (client.write(outwards) || hasPassedIn) continue;
        waitForAny({client.waitFor(inwards.empty(), !outwards.empty()),
                    server.waitFor(outwards.empty(), !inwards.empty() && !server.isBroken())},
                   kTurnMs);
    }
    const std::scoped_lock lock(mutex_);
    peers_.erase(innerPort);
}

}  // namespace trivox::remote
