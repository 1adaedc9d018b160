#include "core/socket.h"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <fcntl.h>
#include <array>
#include <cerrno>

namespace trivox {
namespace {

constexpr int kOn = 1;

SocketAddress addressOf(const sockaddr_in& address) {
    std::array<char, INET_ADDRSTRLEN> text{};
    return {::inet_ntop(AF_INET, &address.sin_addr, text.data(), text.size()), ntohs(address.sin_port)};
}

}  // namespace

Socket::~Socket() {
    if (isOpen()) ::close(descriptor_);
}

Socket Socket::listeningOn(const SocketAddress& address) {
    Socket socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    sockaddr_in own{AF_INET, htons(address.port), {}, {}};
    ::setsockopt(socket.descriptor(), SOL_SOCKET, SO_REUSEADDR, &kOn, sizeof kOn);
    errno = EINVAL;
    const bool listens = ::inet_pton(AF_INET, address.host.c_str(), &own.sin_addr) == 1 &&
                         ::bind(socket.descriptor(), reinterpret_cast<sockaddr*>(&own), sizeof own) == 0 &&
                         ::listen(socket.descriptor(), 64) == 0;
    return listens ? std::move(socket) : Socket();
}

Socket Socket::accept(int waitMs) const {
    return Socket(becomesReadable(waitMs) ? ::accept4(descriptor_, nullptr, nullptr, SOCK_CLOEXEC) : -1);
}

bool Socket::becomesReadable(int waitMs) const {
    pollfd polled{descriptor_, POLLIN, 0};
    return ::poll(&polled, 1, waitMs) > 0;
}

long receiveFrom(int socket, std::span<char> into) {
    return ::recv(socket, into.data(), into.size(), 0);
}

long sendOn(int socket, std::string_view bytes) {
    return ::send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
}

void limitWaits(int socket, int waitMs) {
    if (waitMs == 0) ::fcntl(socket, F_SETFL, O_NONBLOCK);
    const timeval limit{waitMs / 1000, waitMs % 1000 * 1000L};
    for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO}) ::setsockopt(socket, SOL_SOCKET, option, &limit, sizeof limit);
    ::setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &kOn, sizeof kOn);
}

void acknowledgeAtOnce(int socket) {
    ::setsockopt(socket, IPPROTO_TCP, TCP_QUICKACK, &kOn, sizeof kOn);
}

SocketAddress localAddressOf(int socket) {
    sockaddr_in address{};
    socklen_t size = sizeof address;
    ::getsockname(socket, reinterpret_cast<sockaddr*>(&address), &size);
    return addressOf(address);
}

bool isIpv4Address(const std::string& text) {
    in_addr ignored{};
    return ::inet_pton(AF_INET, text.c_str(), &ignored) == 1;
}

std::vector<std::string> networkAddresses() {
    std::vector<std::string> addresses;
    ifaddrs* all = nullptr;
    if (::getifaddrs(&all) != 0) return addresses;
    for (const ifaddrs* own = all; own != nullptr; own = own->ifa_next) {
        if (own->ifa_addr != nullptr && own->ifa_addr->sa_family == AF_INET &&
            (own->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) == IFF_RUNNING)
            addresses.push_back(addressOf(*reinterpret_cast<const sockaddr_in*>(own->ifa_addr)).host);
    }
    ::freeifaddrs(all);
    return addresses;
}

}  // namespace trivox
