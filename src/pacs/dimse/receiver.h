#pragma once

#include <exception>

#include <thread>

#include "core/socket.h"
#include "pacs/client.h"
#include "pacs/dimse/transport.h"

namespace trivox::pacs {

/// Takes the objects of a C-MOVE. It listens for as long as it lives, and only on the address by which the transport
/// reached the server. When it goes, it stops the transport.
class Receiver {
public:
    /// Throws FileError when the port is taken.
    Receiver(Transport& transport, Inbox& inbox);
    ~Receiver();
    Receiver(const Receiver&) = delete;
    Receiver& operator=(const Receiver&) = delete;

    bool wasCalled() const { return wasCalled_; }
    /// Throws what kept an object from being stored here, if anything did.
    void throwOwnFault();

private:
    void listen();
    void serve(Socket socket);

    Transport& transport_;
    Inbox& inbox_;
    Socket listener_;
    std::atomic<bool> wasCalled_ = false;
    std::mutex mutex_;
    std::exception_ptr fault_;
    std::jthread thread_;
};

}  // namespace trivox::pacs
