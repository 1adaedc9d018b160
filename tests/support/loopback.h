#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <string>
#include <thread>
#include <vector>
#include "core/socket.h"

namespace trivox::test {

/// One that nothing listens on just now.
int freePort();
/// A socket that is connected to loopback, or -1.
int connectTo(int port);
bool isListening(int port);
void sendAll(int socket, std::string_view bytes);

/// Serves every connection to a free loopback port on a thread of its own. When it goes, it shuts them down.
class Listener {
public:
    explicit Listener(std::function<void(int socket)> serve);
    ~Listener();
    Listener(const Listener&) = delete;
    Listener& operator=(const Listener&) = delete;

    int port() const { return port_; }

private:
    int socket_;
    int port_ = 0;
    std::vector<int> accepted_;
    std::vector<std::jthread> servers_;
    std::jthread acceptor_;
};

/// Passes connections on to another port, and breaks each one that has carried more than `budgetBytes`.
class Relay {
public:
    explicit Relay(int targetPort);

    int port() const { return listener_.port(); }

    std::atomic<std::size_t> budgetBytes = SIZE_MAX;
    std::atomic<bool> stalls = false;  ///< Rather than cut them.
    std::atomic<std::size_t> carriedBytes = 0;
    std::atomic<int> breaks = 0;

private:
    Listener listener_;
};

/// A client of a share. It reads only when asked to.
class SocketClient {
public:
    explicit SocketClient(const std::string& url);

    /// Of up to 125 bytes.
    void send(const std::string& text) const;
    /// False once the server has hung up.
    bool hears(const std::string& text);

private:
    Socket socket_;
    std::string heard_;
};

/// An HTTP server whose answers a test makes up, for faults that a real one will not show on demand.
class ScriptedHttp {
public:
    struct Answer {
        int status = 200;
        std::string body = {};
        std::string headers = "Content-Type: application/dicom+json\r\n";
    };

    /// `answer` gets the request's line and headers.
    explicit ScriptedHttp(std::function<Answer(const std::string& head)> answer);

    std::string url() const { return "http://127.0.0.1:" + std::to_string(listener_.port()) + "/web"; }
    std::vector<std::string> heads();

private:
    std::mutex mutex_;
    std::vector<std::string> heads_;
    Listener listener_;
};

}  // namespace trivox::test
