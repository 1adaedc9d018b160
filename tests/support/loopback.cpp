#include "tests/support/loopback.h"

#include <fmt/core.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <stdexcept>

namespace trivox::test {
namespace {

sockaddr_in loopbackAt(int port) {
    return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
}

std::string receiveSome(int socket) {
    std::string bytes(16 << 10, '\0');
    bytes.resize(std::max<ssize_t>(::recv(socket, bytes.data(), bytes.size(), 0), 0));
    return bytes;
}

}  // namespace

int freePort() {
    // Below the ports that the kernel hands out, or a later listener or a connection's own end could get the same.
    constexpr int kFirst = 20000;
    constexpr int kCount = 12000;
    static std::atomic<int> next = ::getpid() % (kCount / 100) * 100;
    for (int tries = 0; tries < kCount; ++tries) {
        const int port = kFirst + next++ % kCount;
        const int socket = ::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
        const sockaddr_in address = loopbackAt(port);
        const bool isFree = ::bind(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
        ::close(socket);
        if (isFree) return port;
    }
    throw std::runtime_error("no port is free");
}

int connectTo(int port) {
    const int socket = ::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    const sockaddr_in address = loopbackAt(port);
    if (::connect(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0) return socket;
    ::close(socket);
    return -1;
}

bool isListening(int port) {
    const int socket = connectTo(port);
    return socket >= 0 && ::close(socket) == 0;
}

void sendAll(int socket, std::string_view bytes) {
    const int on = 1;
    ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    for (ssize_t sent = 0; !bytes.empty() && (sent = ::send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL)) > 0;)
        bytes.remove_prefix(sent);
}

Listener::Listener(std::function<void(int)> serve) : socket_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    sockaddr_in address = loopbackAt(0);
    socklen_t size = sizeof address;
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    if (::bind(socket_, generic, size) != 0 || ::listen(socket_, 16) != 0 ||
        ::getsockname(socket_, generic, &size) != 0)
        throw std::runtime_error("cannot listen on loopback");
    port_ = ntohs(address.sin_port);
    acceptor_ = std::jthread([this, serve = std::move(serve)] {
        for (int socket = 0; (socket = ::accept4(socket_, nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
            accepted_.push_back(socket);
            servers_.emplace_back([serve, socket] {
                serve(socket);
                ::shutdown(socket, SHUT_RDWR);
            });
        }
    });
}

Listener::~Listener() {
    ::shutdown(socket_, SHUT_RDWR);
    acceptor_.join();
    for (const int socket : accepted_) ::shutdown(socket, SHUT_RDWR);
    servers_.clear();
    for (const int socket : accepted_) ::close(socket);
    ::close(socket_);
}

Relay::Relay(int targetPort)
    : listener_([this, targetPort](int caller) {
          std::array<pollfd, 2> ends{{{caller, POLLIN, 0}, {connectTo(targetPort), POLLIN, 0}}};
          std::size_t carried = 0;
          while (ends[1].fd >= 0 && carried <= budgetBytes && ::poll(ends.data(), 2, -1) > 0) {
              const std::size_t from = ends[0].revents != 0 ? 0 : 1;
              const std::string bytes = receiveSome(ends[from].fd);
              if (bytes.empty()) break;
              sendAll(ends[1 - from].fd, std::string_view(bytes).substr(0, budgetBytes - carried));
              carried += bytes.size();
              carriedBytes += bytes.size();
          }
          if (carried > budgetBytes) ++breaks;
          while (carried > budgetBytes && stalls && !receiveSome(caller).empty()) continue;
          ::close(ends[1].fd);
      }) {}

SocketClient::SocketClient(const std::string& url) : socket_(connectTo(std::stoi(url.substr(url.rfind(':') + 1)))) {
    sendAll(socket_.descriptor(),
            fmt::format("GET /socket{} HTTP/1.1\r\nHost: 127.0.0.1\r\nUpgrade: websocket\r\nConnection: Upgrade\r\n"
                        "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\nSec-WebSocket-Version: 13\r\n\r\n",
                        url.substr(url.find('?'))));
}

void SocketClient::send(const std::string& text) const {
    sendAll(socket_.descriptor(), std::string{'\x81', static_cast<char>(0x80 + text.size()), 0, 0, 0, 0} + text);
}

bool SocketClient::hears(const std::string& text) {
    while (heard_.find(text) == std::string::npos) {
        const std::string more =
            socket_.isOpen() && socket_.becomesReadable(10'000) ? receiveSome(socket_.descriptor()) : "";
        if (more.empty()) return false;
        heard_ += more;
    }
    return true;
}

ScriptedHttp::ScriptedHttp(std::function<Answer(const std::string&)> answer)
    : listener_([this, answer = std::move(answer)](int socket) {
          std::string request;
          const auto isWhole = [&] {
              const std::size_t end = request.find("\r\n\r\n");
              const std::size_t length = request.find("Content-Length: ");
              return end != std::string::npos &&
                     request.size() >= end + 4 + (length < end ? std::stoul(request.substr(length + 16, 12)) : 0);
          };
          for (std::string more; !isWhole() && !(more = receiveSome(socket)).empty();) request += more;
          const std::scoped_lock lock(mutex_);
          const Answer made = answer(heads_.emplace_back(request.substr(0, request.find("\r\n\r\n"))));
          sendAll(socket,
                  fmt::format("HTTP/1.1 {} X\r\n{}Connection: close\r\n\r\n{}", made.status, made.headers, made.body));
      }) {}

std::vector<std::string> ScriptedHttp::heads() {
    const std::scoped_lock lock(mutex_);
    return heads_;
}

}  // namespace trivox::test
