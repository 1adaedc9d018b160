#include "core/tls.h"

#include <openssl/ssl.h>

#include <csignal>

#include "core/files.h"

namespace trivox {
namespace {

constexpr const char* kUsePem = "Choose a PEM file; a key must be the certificate's, and have no passphrase.";

}  // namespace

TlsContext newTlsContext() {
    std::signal(SIGPIPE, SIG_IGN);
    TlsContext context(SSL_CTX_new(TLS_method()), SSL_CTX_free);
    if (!context) throw std::bad_alloc();
    SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
    SSL_CTX_set_num_tickets(context.get(), 0);
    SSL_CTX_set_mode(context.get(), SSL_MODE_ENABLE_PARTIAL_WRITE | SSL_MODE_ACCEPT_MOVING_WRITE_BUFFER);
    // OpenSSL would ask on the terminal.
    SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return 0; });
    return context;
}

void useCertificate(SSL_CTX* context, const Path& file, const Path& keyFile) {
    const Path& key = keyFile.empty() ? file : keyFile;
    if (SSL_CTX_use_certificate_chain_file(context, InputFile(file).path().c_str()) != 1)
        throw FileError(file, "it holds no certificate", kUsePem);
    if (SSL_CTX_use_PrivateKey_file(context, InputFile(key).path().c_str(), SSL_FILETYPE_PEM) != 1 ||
        SSL_CTX_check_private_key(context) != 1)
        throw FileError(key, "it holds no usable key", kUsePem);
}

void trustOnly(SSL_CTX* context, const Path& authorityFile) {
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
    if ((authorityFile.empty() ? SSL_CTX_set_default_verify_paths(context)
                               : SSL_CTX_load_verify_file(context, authorityFile.c_str())) != 1)
        throw FileError(authorityFile, "it holds no certificate", kUsePem);
}

}  // namespace trivox
