#include "pacs/dimse/receiver.h"

#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <future>

#include "core/text.h"
#include "pacs/dimse/association.h"

namespace trivox::pacs {
namespace {

bool becomesReadable(int socket, Transport& transport) {
    pollfd wait{socket, POLLIN, 0};
    while (transport.keepsWaiting()) {
        if (::poll(&wait, 1, 20) > 0) return true;
    }
    return false;
}

}  // namespace

Receiver::Receiver(Transport& transport, Inbox& inbox)
    : transport_(transport),
      inbox_(inbox),
      listener_(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0)) {
    const int port = transport.server().receivePort;
    const sockaddr_in address{AF_INET, htons(port), transport.localAddress(), {}};
    const int on = 1;
    ::setsockopt(listener_, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (::bind(listener_, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0 ||
        ::listen(listener_, 16) != 0) {
        const std::string reason = lowerCase(std::generic_category().message(errno));
        ::close(listener_);
        transport.server().fail(fmt::format("Trivox cannot receive on port {} ({})", port, reason),
                                "Wait for the other retrieval, choose another port, or retrieve by C-GET.");
    }
    thread_ = std::jthread([this] { listen(); });
}

Receiver::~Receiver() {
    transport_.stop();
    thread_.join();
    ::close(listener_);
}

void Receiver::listen() {
    constexpr std::size_t kMostCalls = 16;
    std::list<std::future<void>> calls;
    while (becomesReadable(listener_, transport_)) {
        const int socket = ::accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC);
        if (socket < 0) continue;
        calls.remove_if(
            [](const auto& call) { return call.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
        if (calls.size() < kMostCalls) {
            calls.push_back(std::async(std::launch::async, [this, socket] { serve(socket); }));
        } else {
            ::close(socket);
        }
    }
}

void Receiver::serve(int socket) try {
    // Calls are answered one at a time, so a silent one must not get that far.
    if (!becomesReadable(socket, transport_)) {
        ::close(socket);
        return;
    }
    Association association(transport_, socket);
    wasCalled_ = true;
    while (auto message = association.receive()) {
        if (message->command.CommandField == DIMSE_C_STORE_RQ) {
            association.receiveObject(*message, inbox_);
        } else if (message->command.CommandField == DIMSE_C_ECHO_RQ) {
            T_DIMSE_Message answer{DIMSE_C_ECHO_RSP, {}};
            answer.msg.CEchoRSP = {message->command.msg.CEchoRQ.MessageID, {}, DIMSE_DATASET_NULL, STATUS_Success, 0};
            association.send(message->context, answer);
        } else {
            return;
        }
    }
} catch (const FileError& error) {
    // A call that breaks off may be a stranger's. If it was the server's, its images are found missing.
    if (error.path() == transport_.server().label()) return;
    const std::scoped_lock lock(mutex_);
    fault_ = std::current_exception();
    transport_.stop();
}

void Receiver::throwOwnFault() {
    const std::scoped_lock lock(mutex_);
    if (fault_) std::rethrow_exception(fault_);
}

}  // namespace trivox::pacs
