#pragma once

#include <memory>

#include "core/error.h"

struct ssl_ctx_st;

namespace trivox {

using TlsContext = std::unique_ptr<ssl_ctx_st, void (*)(ssl_ctx_st*)>;

/// For TLS 1.2 or later. It also keeps a write to a closed socket from ending the program.
TlsContext newTlsContext();

// Both take PEM files, and throw FileError.
/// The key may be in `file`.
void useCertificate(ssl_ctx_st* context, const Path& file, const Path& keyFile);
/// Requires a certificate of the peer, from this authority or else from one of the system's.
void trustOnly(ssl_ctx_st* context, const Path& authorityFile);

}  // namespace trivox
