#include "remote/certificate.h"

#include <fmt/format.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "core/crypto.h"
#include "core/socket.h"

namespace trivox::remote {
namespace {

void useOwnMaking(SSL_CTX* context, const std::string& host) {
    constexpr long kDayS = 86400;
    const std::unique_ptr<EVP_PKEY, void (*)(EVP_PKEY*)> key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"),
                                                             EVP_PKEY_free);
    const std::unique_ptr<X509, void (*)(X509*)> made(X509_new(), X509_free);
    if (!key || !made) throw std::bad_alloc();
    X509_set_version(made.get(), X509_VERSION_3);
    // Firefox refuses a serial number that it has seen from the same issuer.
    ASN1_INTEGER_set_uint64(X509_get_serialNumber(made.get()), std::stoull(randomToken().substr(0, 15), nullptr, 16));
    X509_gmtime_adj(X509_getm_notBefore(made.get()), -kDayS);
    X509_gmtime_adj(X509_getm_notAfter(made.get()), 90 * kDayS);
    X509_NAME* name = X509_get_subject_name(made.get());
    X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC, reinterpret_cast<const unsigned char*>("Trivox"), -1, -1, 0);
    X509_set_issuer_name(made.get(), name);
    X509_set_pubkey(made.get(), key.get());
    const std::string names = (isIpv4Address(host) ? "IP:" : "DNS:") + host;
    const std::unique_ptr<X509_EXTENSION, void (*)(X509_EXTENSION*)> extension(
        X509V3_EXT_conf_nid(nullptr, nullptr, NID_subject_alt_name, names.c_str()), X509_EXTENSION_free);
    if (!extension || X509_add_ext(made.get(), extension.get(), -1) != 1 ||
        X509_sign(made.get(), key.get(), EVP_sha256()) <= 0 || SSL_CTX_use_certificate(context, made.get()) != 1 ||
        SSL_CTX_use_PrivateKey(context, key.get()) != 1)
        throw FileError(host, "no certificate can be made for it", "Give one of your own.");
}

}  // namespace

Certificate::Certificate(const Path& file, const Path& keyFile, const std::string& host) : context_(newTlsContext()) {
    file.empty() ? useOwnMaking(context(), host) : useCertificate(context(), file, keyFile);
}

std::string Certificate::fingerprint() const {
    Digest digest{};
    X509_digest(SSL_CTX_get0_certificate(context()), EVP_sha256(), digest.data(), nullptr);
    return fmt::format("{:02X}", fmt::join(digest, " "));
}

}  // namespace trivox::remote
