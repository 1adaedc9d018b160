#pragma once

#include <dcmtk/dcmnet/dcmlayer.h>

#include <atomic>
#include <chrono>
#include <memory>
#include <mutex>

#include "core/job.h"
#include "core/tls.h"
#include "pacs/server.h"

namespace trivox::pacs {

/// Makes DCMTK's connections. Unlike its own, they can be cancelled, they time out only when all of them are silent,
/// and under TLS they check the server's name.
class Transport final : public DcmTransportLayer {
public:
    /// Throws FileError for a certificate or key that cannot be used.
    Transport(const Server& server, Job& job);

    DcmTransportConnection* createConnection(DcmNativeSocketType socket, OFBool useSecureLayer) override;

    const Server& server() const { return server_; }
    /// Ours, as the first connection has it. Empty until there is one.
    const std::string& localAddress() const { return localAddress_; }
    /// Ends all waiting, for good.
    void stop() { isStopped_ = true; }
    bool keepsWaiting();
    /// After a call has failed: throws Cancelled, or the FileError of a time-out or of TLS, if one of them was why.
    void throwKnownCause() const;

private:
    class Connection;
    using Clock = std::chrono::steady_clock;

    const Server& server_;
    Job& job_;
    TlsContext tls_;
    std::string localAddress_;
    std::atomic<Clock::time_point> heardAt_ = Clock::now();
    std::atomic<bool> isStopped_ = false;
    std::atomic<bool> isTimedOut_ = false;
    mutable std::mutex mutex_;
    std::string tlsFault_;
};

}  // namespace trivox::pacs
