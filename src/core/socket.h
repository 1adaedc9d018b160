#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace trivox {

/// An IPv4 address in dotted form, and a port.
struct SocketAddress {
    std::string host;
    int port = 0;
};

/// A TCP socket that closes when this goes. It is not open when making it failed; `errno` then says why.
class Socket {
public:
    explicit Socket(int descriptor = -1) : descriptor_(descriptor) {}
    Socket(Socket&& other) noexcept : descriptor_(other.release()) {}
    ~Socket();

    static Socket listeningOn(const SocketAddress& address);

    /// Waits up to so long for a caller.
    Socket accept(int waitMs) const;

    bool isOpen() const { return descriptor_ >= 0; }
    int descriptor() const { return descriptor_; }
    int release() { return std::exchange(descriptor_, -1); }
    bool becomesReadable(int waitMs) const;

private:
    int descriptor_;
};

// These two return as recv and send do.
long receiveFrom(int socket, std::span<char> into);
long sendOn(int socket, std::string_view bytes);
/// They then fail with EAGAIN after so long, or at once for 0. Small messages leave at once too.
void limitWaits(int socket, int waitMs);
/// For the next message. A peer that has Nagle's algorithm on would wait 40 ms for a delayed acknowledgement.
void acknowledgeAtOnce(int socket);

SocketAddress localAddressOf(int socket);

bool isIpv4Address(const std::string& text);
/// Those by which other machines may reach this one.
std::vector<std::string> networkAddresses();

}  // namespace trivox
