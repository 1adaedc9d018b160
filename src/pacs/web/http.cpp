#include "pacs/web/http.h"

#include <curl/curl.h>
#include <fmt/core.h>

#include <chrono>

#include <thread>
#include <utility>
#include "core/lazy_library.h"
#include "core/text.h"

namespace trivox::pacs {
namespace {

constexpr LazyLibrary kCurl(TRIVOX_CURL_LIBRARY, "speaks DICOMweb");
#define CURL_CALL(function) TRIVOX_LAZY(kCurl, function)

constexpr std::size_t kMaxKeptBytes = 64 << 20;

void set(CURL* curl, CURLoption option, auto value) {
    CURL_CALL(curl_easy_setopt)(curl, option, value);
}

void setUpLogin(CURL* curl, const Server& server) {
    if (server.login == Server::Login::Basic) {
        set(curl, CURLOPT_HTTPAUTH, CURLAUTH_BASIC);
        set(curl, CURLOPT_USERNAME, server.user.c_str());
        set(curl, CURLOPT_PASSWORD, server.secret.c_str());
    } else if (server.login == Server::Login::Bearer) {
        set(curl, CURLOPT_HTTPAUTH, CURLAUTH_BEARER);
        set(curl, CURLOPT_XOAUTH2_BEARER, server.secret.c_str());
    }
    if (!server.authorityFile.empty()) {
        set(curl, CURLOPT_CAINFO, server.authorityFile.c_str());
        set(curl, CURLOPT_CAPATH, nullptr);
    }
    if (!server.certificateFile.empty()) set(curl, CURLOPT_SSLCERT, server.certificateFile.c_str());
    if (!server.keyFile.empty()) set(curl, CURLOPT_SSLKEY, server.keyFile.c_str());
    // OpenSSL would ask on the terminal.
    set(curl, CURLOPT_KEYPASSWD, "");
}

}  // namespace

/// The state of one request, for curl's callbacks. No exception may pass through curl.
struct Http::Exchange {
    using Clock = std::chrono::steady_clock;

    Http& http;
    const Request& request;
    Response response = {};
    std::string contentType = {};
    std::exception_ptr fault = {};
    curl_off_t movedBytes = 0;
    Clock::time_point heardAt = Clock::now();

    template <class Result>
    static Result guarded(void* self, Result failure, const auto& work) {
        auto& exchange = *static_cast<Exchange*>(self);
        try {
            return work(exchange);
        } catch (...) {
            exchange.fault = std::current_exception();
            return failure;
        }
    }

    void readHead() {
        const char* type = nullptr;
        CURL_CALL(curl_easy_getinfo)(http.curl_.get(), CURLINFO_RESPONSE_CODE, &response.status);
        CURL_CALL(curl_easy_getinfo)(http.curl_.get(), CURLINFO_CONTENT_TYPE, &type);
        contentType = type != nullptr ? type : "";
    }

    static std::size_t onBytes(char* bytes, std::size_t /*one*/, std::size_t count, void* self) {
        return guarded<std::size_t>(self, 0, [&](Exchange& own) {
            if (own.response.status == 0) own.readHead();
            if (own.response.isSuccess() && own.request.onBytes) {
                own.request.onBytes(own.contentType, {bytes, count});
            } else if (own.response.body.append(bytes, count).size() > kMaxKeptBytes) {
                own.http.server_.fail("one of its answers has more than 64 MB", kAskAdministrator);
            }
            return count;
        });
    }

    static std::size_t readBody(char* into, std::size_t /*one*/, std::size_t count, void* self) {
        return guarded<std::size_t>(self, CURL_READFUNC_ABORT, [&](Exchange& own) {
            return own.request.readBody(std::as_writable_bytes(std::span(into, count)));
        });
    }

    static int onProgress(void* self, curl_off_t /*toReceive*/, curl_off_t received, curl_off_t /*toSend*/,
                          curl_off_t sent) {
        return guarded(self, 1, [&](Exchange& own) {
            own.http.job_.throwIfCancelled();
            if (std::exchange(own.movedBytes, received + sent) != received + sent) own.heardAt = Clock::now();
            if (Clock::now() - own.heardAt > std::chrono::seconds(own.http.server_.timeoutS))
                own.http.server_.failWithTimeOut();
            return 0;
        });
    }
};

std::string urlEscaped(std::string_view text) {
    std::string escaped;
    for (const unsigned char byte : text) {
        const bool isPlain =
            byte < 0x80 && (std::isalnum(byte) != 0 || std::string_view("-._~*").find(byte) != std::string_view::npos);
        escaped += isPlain ? std::string(1, byte) : fmt::format("%{:02X}", byte);
    }
    return escaped;
}

Http::Http(const Server& server, Job& job)
    : server_(server), job_(job), curl_(CURL_CALL(curl_easy_init)(), CURL_CALL(curl_easy_cleanup)) {
    CURL* curl = curl_.get();
    if (curl == nullptr) throw std::bad_alloc();
    set(curl, CURLOPT_NOSIGNAL, 1L);
    set(curl, CURLOPT_USERAGENT, "Trivox/" TRIVOX_VERSION);
    set(curl, CURLOPT_SSLVERSION, long{CURL_SSLVERSION_TLSv1_2});
    set(curl, CURLOPT_BUFFERSIZE, 256L << 10);
    // A proxy from the environment may carry a tunnel, but is not to read patients' data.
    if (!lowerCase(server.address).starts_with("https") || isLoopbackHost(hostOfUrl(server.address)))
        set(curl, CURLOPT_PROXY, "");
    set(curl, CURLOPT_WRITEFUNCTION, &Exchange::onBytes);
    set(curl, CURLOPT_READFUNCTION, &Exchange::readBody);
    set(curl, CURLOPT_XFERINFOFUNCTION, &Exchange::onProgress);
    set(curl, CURLOPT_NOPROGRESS, 0L);
    setUpLogin(curl, server);
}

Http::Response Http::perform(const Request& request) {
    constexpr int kMostTries = 10;
    std::int64_t patienceS = std::max(120, server_.timeoutS);
    for (int tries = 1;; ++tries) {
        Response response = performOnce(request);
        if ((response.status != 429 && response.status != 503) || !response.retryAfterS || tries == kMostTries)
            return response;
        const std::int64_t waitS = std::max<std::int64_t>(*response.retryAfterS, 1);
        patienceS -= waitS;
        if (patienceS < 0)
            server_.fail(fmt::format("the server is busy, and asks for a wait of {} (HTTP {})",
                                     counted(waitS, "second"), response.status),
                         "Try again then, or raise the time-out.");
        for (const auto until = Exchange::Clock::now() + std::chrono::seconds(waitS); Exchange::Clock::now() < until;
             job_.throwIfCancelled())
            std::this_thread::sleep_for(std::chrono::milliseconds(20));
        if (request.rewindBody) request.rewindBody();
    }
}

Http::Response Http::performOnce(const Request& request) {
    CURL* curl = curl_.get();
    Exchange exchange{*this, request};
    std::unique_ptr<curl_slist, void (*)(curl_slist*)> headers(CURL_CALL(curl_slist_append)(nullptr, "Expect:"),
                                                               CURL_CALL(curl_slist_free_all));
    for (const std::string& header : request.headers) CURL_CALL(curl_slist_append)(headers.get(), header.c_str());
    const std::string url = server_.address.substr(0, server_.address.find_last_not_of('/') + 1) + request.path;
    set(curl, CURLOPT_URL, url.c_str());
    set(curl, CURLOPT_HTTPHEADER, headers.get());
    set(curl, request.readBody ? CURLOPT_POST : CURLOPT_HTTPGET, 1L);
    set(curl, CURLOPT_POSTFIELDSIZE_LARGE, static_cast<curl_off_t>(request.bodyBytes));
    for (const CURLoption option : {CURLOPT_WRITEDATA, CURLOPT_READDATA, CURLOPT_XFERINFODATA})
        set(curl, option, &exchange);

    const CURLcode code = CURL_CALL(curl_easy_perform)(curl);
    if (exchange.fault) std::rethrow_exception(exchange.fault);
    exchange.readHead();
    // A server that refuses an upload may hang up in the middle of it.
    if (code != CURLE_OK && exchange.response.status < 300) failInTransport(code, exchange.response.status != 0);
    curl_header* header = nullptr;
    for (std::size_t index = 0;
         CURL_CALL(curl_easy_header)(curl, "Warning", index, CURLH_HEADER, -1, &header) == CURLHE_OK; ++index)
        exchange.response.warnings += lowerCase(header->value) + "\n";
    if (curl_off_t seconds = 0;
        CURL_CALL(curl_easy_header)(curl, "Retry-After", 0, CURLH_HEADER, -1, &header) == CURLHE_OK &&
        CURL_CALL(curl_easy_getinfo)(curl, CURLINFO_RETRY_AFTER, &seconds) == CURLE_OK)
        exchange.response.retryAfterS = seconds;
    return std::move(exchange.response);
}

void Http::failInTransport(int code, bool hasAnswer) const {
    constexpr const char* kCheckAddress = "Check the address, and whether it needs https.";
    if (code == CURLE_OPERATION_TIMEDOUT) server_.failWithTimeOut();
    if (code == CURLE_COULDNT_RESOLVE_HOST) server_.fail("no connection (the host is unknown)", kCheckAddress);
    if (code == CURLE_COULDNT_CONNECT) server_.fail("no connection (refused, or no route)", kCheckAddress);
    if (code == CURLE_PEER_FAILED_VERIFICATION)
        server_.fail("its certificate is not trusted, or is for another name",
                     "Check the host name and the certificate authority's file.");
    if (hasAnswer || code == CURLE_SEND_ERROR) server_.failWithCutConnection();
    server_.fail(fmt::format("no answer in HTTP ({})", CURL_CALL(curl_easy_strerror)(static_cast<CURLcode>(code))),
                 kCheckAddress);
}

void Http::fail(long status) const {
    const auto say = [&](const char* cause, const char* remedy) {
        server_.fail(fmt::format("{} (HTTP {})", cause, status), remedy);
    };
    if (status == 401 && server_.login == Server::Login::None)
        say("the server wants a login", "Give a user name and password, or a token.");
    if (status == 401)
        say("the server does not accept the login", "Check the user name and password, or renew the token.");
    if (status == 403) say("the server does not allow this", kAskAdministrator);
    if (status == 404 || status == 410)
        say("the server has nothing at this address",
            "Check that it is the DICOMweb root, such as https://HOST/dicom-web.");
    if (status / 100 == 3) say("the server points elsewhere, which Trivox does not follow", "Give the final address.");
    if (status == 429 || (status >= 502 && status <= 504))
        say("the server is busy or out of service", "Try again later.");
    server_.fail(fmt::format("the server {} (HTTP {})", status >= 500 ? "failed" : "refused the request", status),
                 kAskAdministrator);
}

}  // namespace trivox::pacs
