#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/job.h"
#include "pacs/server.h"

namespace trivox::pacs {

/// Everything but letters, digits and -._~* as %XX.
std::string urlEscaped(std::string_view text);

/// Requests to one server, over a connection that stays open. It follows no redirection. Throws FileError and
/// Cancelled.
class Http {
public:
    struct Request {
        std::string path;  ///< Below the server's root, escaped, with its query.
        std::vector<std::string> headers;
        /// Takes the body of a successful answer; without it, that is kept in the response.
        std::function<void(std::string_view contentType, std::string_view bytes)> onBytes = {};
        /// Makes it a POST of `bodyBytes`. It fills what it can of the buffer, and returns how much.
        std::function<std::size_t(std::span<std::byte>)> readBody = {};
        std::uint64_t bodyBytes = 0;
        std::function<void()> rewindBody = {};
    };

    struct Response {
        long status = 0;
        std::string body;
        std::string warnings = {};  ///< Its Warning headers, in lower case.
        std::optional<std::int64_t> retryAfterS = {};

        bool isSuccess() const { return status / 100 == 2; }
    };

    Http(const Server& server, Job& job);
    /// Waits and asks again while a busy server says when to.
    Response perform(const Request& request);
    /// Throws the FileError that explains a status.
    [[noreturn]] void fail(long status) const;

private:
    struct Exchange;

    Response performOnce(const Request& request);

    [[noreturn]] void failInTransport(int code, bool hasAnswer) const;

    const Server& server_;
    Job& job_;
    std::unique_ptr<void, void (*)(void*)> curl_;
};

}  // namespace trivox::pacs
