#include "pacs/dimse/receiver.h"

#include <fmt/core.h>

#include <future>

#include <list>
#include "core/text.h"
#include "pacs/dimse/association.h"

namespace trivox::pacs {
namespace {

/// How soon a thread notices that the transport has stopped.
constexpr int kTurnMs = 20;

}  // namespace

Receiver::Receiver(Transport& transport, Inbox& inbox)
    : transport_(transport),
      inbox_(inbox),
      listener_(Socket::listeningOn({transport.localAddress(), transport.server().receivePort})) {
    if (!listener_.isOpen()) {
        const std::string reason = lowerCase(std::generic_category().message(errno));
        transport.server().fail(
            fmt::format("Trivox cannot receive on port {} ({})", transport.server().receivePort, reason),
            "Wait for the other retrieval, choose another port, or retrieve by C-GET.");
    }
    thread_ = std::jthread([this] { listen(); });
}

Receiver::~Receiver() {
    transport_.stop();
}

void Receiver::listen() {
    constexpr std::size_t kMostCalls = 16;
    std::list<std::future<void>> calls;
    while (transport_.keepsWaiting()) {
        Socket socket = listener_.accept(kTurnMs);
        calls.remove_if(
            [](const auto& call) { return call.wait_for(std::chrono::seconds(0)) == std::future_status::ready; });
        if (socket.isOpen() && calls.size() < kMostCalls)
            calls.push_back(std::async(std::launch::async, &Receiver::serve, this, std::move(socket)));
    }
}

void Receiver::serve(Socket socket) try {
    // Calls are answered one at a time, so a silent one must not get that far.
    while (!socket.becomesReadable(kTurnMs)) {
        if (!transport_.keepsWaiting()) return;
    }
    Association association(transport_, socket.release());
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
