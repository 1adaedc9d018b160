#pragma once

#include <atomic>
#include <map>
#include <mutex>
#include <thread>

#include "core/socket.h"
#include "remote/certificate.h"

namespace trivox::remote {

/// The port that clients reach. It passes their connections on to civetweb on loopback, and does what that cannot: it
/// limits messages before they are allocated, drops silent peers, and speaks TLS, on which Debian 12's civetweb
/// crashes.
class Gate {
public:
    /// `certificate` may be null, and must outlive it. Throws FileError.
    Gate(const SocketAddress& address, const Certificate* certificate, int innerPort);
    ~Gate();
    Gate(const Gate&) = delete;
    Gate& operator=(const Gate&) = delete;

    int port() const { return localAddressOf(listener_.descriptor()).port; }
    /// Who is behind the connection that civetweb sees from this port; empty for one that did not come through here.
    std::string peerBehind(int innerPort) const;
    /// Ends all connections, and waits for that.
    void close();

private:
    void listen();
    void relay(const Socket& outer);

    Socket listener_;
    const Certificate* certificate_;
    int innerPort_;
    std::atomic<bool> isClosed_ = false;
    mutable std::mutex mutex_;
    std::map<int, std::string> peers_;
    std::thread thread_;
};

}  // namespace trivox::remote
