#pragma once

#include <cstdint>
#include <optional>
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
    static Socket connectedTo(const SocketAddress& address);
    /// Waits up to so long for a caller.
    Socket accept(int waitMs) const;

    bool isOpen() const { return descriptor_ >= 0; }
    int descriptor() const { return descriptor_; }
    int release() { return std::exchange(descriptor_, -1); }
    bool becomesReadable(int waitMs) const;

private:
    int descriptor_;
};

SocketAddress localAddressOf(int socket);
SocketAddress peerAddressOf(int socket);
bool isIpv4Address(const std::string& text);
/// Those by which other machines may reach this one.
std::vector<std::string> networkAddresses();

}  // namespace trivox
