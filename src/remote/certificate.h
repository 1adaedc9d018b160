#pragma once

#include <memory>
#include <string>

#include "core/tls.h"

namespace trivox::remote {

/// What a server needs for TLS. Throws FileError.
class Certificate {
public:
    /// PEM files; the key may be in the first. Without one, it makes a new certificate for `host` and signs it itself.
    Certificate(const Path& file, const Path& keyFile, const std::string& host);

    ssl_ctx_st* context() const { return context_.get(); }
    /// SHA-256, as browsers show it.
    std::string fingerprint() const;

private:
    TlsContext context_;
};

}  // namespace trivox::remote
