#include "pacs/dimse/transport.h"

#include <dcmtk/dcmnet/dcmtrans.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <dcmtk/dcmdata/dcerror.h>
#include "core/socket.h"

namespace trivox::pacs {

class Transport::Connection final : public DcmTCPConnection {
public:
    Connection(DcmNativeSocketType socket, Transport& transport)
        : DcmTCPConnection(socket),
          transport_(transport),
          tls_(transport.tls_ ? SSL_new(transport.tls_.get()) : nullptr, SSL_free) {
        // Every wait is cut into short ones.
        limitWaits(socket, 100);
        if (tls_) SSL_set_fd(tls_.get(), socket);
    }

    OFCondition clientSideHandshake() override {
        if (!tls_) return EC_Normal;
        const std::string host = Endpoint::of(transport_.server_.address).host;
        if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls_.get()), host.c_str()) != 1) {
            SSL_set1_host(tls_.get(), host.c_str());
            SSL_set_tlsext_host_name(tls_.get(), host.c_str());
        }
        return patiently([&] { return SSL_connect(tls_.get()); }) > 0 ? EC_Normal : EC_IllegalCall;
    }

    OFCondition serverSideHandshake() override {
        return !tls_ || patiently([&] { return SSL_accept(tls_.get()); }) > 0 ? EC_Normal : EC_IllegalCall;
    }

    ssize_t read(void* into, size_t count) override {
        acknowledgeAtOnce(getSocket());
        return patiently([&] {
            return tls_ ? SSL_read(tls_.get(), into, static_cast<int>(count))
                        : receiveFrom(getSocket(), {static_cast<char*>(into), count});
        });
    }

    ssize_t write(void* from, size_t count) override {
        for (size_t done = 0; done < count;) {
            const char* rest = static_cast<const char*>(from) + done;
            const ssize_t written = patiently([&] {
                return tls_ ? SSL_write(tls_.get(), rest, static_cast<int>(count - done))
                            : sendOn(getSocket(), {rest, count - done});
            });
            if (written <= 0) return -1;
            done += written;
        }
        return static_cast<ssize_t>(count);
    }

    /// `read` does the waiting.
    OFBool networkDataAvailable(int /*timeout*/) override { return OFTrue; }

private:
    ssize_t patiently(const auto& call) {
        while (transport_.keepsWaiting()) {
            ERR_clear_error();
            errno = 0;
            const ssize_t result = call();
            if (result > 0) {
                transport_.heardAt_ = Clock::now();
                return result;
            }
            if (errno == EAGAIN || errno == EINTR) continue;
            noteTlsFault();
            return result;
        }
        errno = ECANCELED;
        return -1;
    }

    void noteTlsFault() {
        const unsigned long error = ERR_peek_error();
        if (!tls_ || error == 0 || ERR_GET_REASON(error) == SSL_R_UNEXPECTED_EOF_WHILE_READING) return;
        const long verdict = SSL_get_verify_result(tls_.get());
        const char* reason =
            verdict != X509_V_OK ? X509_verify_cert_error_string(verdict) : ERR_reason_error_string(error);
        const std::scoped_lock lock(transport_.mutex_);
        transport_.tlsFault_ = std::string(verdict != X509_V_OK ? "its certificate is not trusted (" : "TLS failed (") +
                               (reason != nullptr ? reason : "for no stated reason") + ")";
    }

    Transport& transport_;
    std::unique_ptr<SSL, void (*)(SSL*)> tls_;
};

Transport::Transport(const Server& server, Job& job)
    : server_(server), job_(job), tls_(server.usesTls ? newTlsContext() : TlsContext(nullptr, nullptr)) {
    if (!tls_) return;
    trustOnly(tls_.get(), server.authorityFile);
    if (!server.certificateFile.empty()) useCertificate(tls_.get(), server.certificateFile, server.keyFile);
}

DcmTransportConnection* Transport::createConnection(DcmNativeSocketType socket, OFBool /*useSecureLayer*/) {
    if (localAddress_.empty()) {
        localAddress_ = localAddressOf(socket).host;
        heardAt_ = Clock::now();
    }
    return new Connection(socket, *this);
}

bool Transport::keepsWaiting() {
    if (Clock::now() - heardAt_.load() > std::chrono::seconds(server_.timeoutS)) isTimedOut_ = true;
    return !isStopped_ && !isTimedOut_ && !job_.isCancelled();
}

void Transport::throwKnownCause() const {
    job_.throwIfCancelled();
    if (const std::scoped_lock lock(mutex_); !tlsFault_.empty())
        server_.fail(tlsFault_, "Check the host name, the certificate authority's file and your own certificate.");
    if (isTimedOut_) server_.failWithTimeOut();
}

}  // namespace trivox::pacs
