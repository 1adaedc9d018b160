// The only file that sees Boost.Beast, which is slow to compile.
#include "remote/web_server.h"

#include <fmt/core.h>

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/ssl.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http.hpp>
#include <boost/beast/websocket.hpp>
#include <deque>
#include <thread>

#include "core/crypto.h"
#include "core/text.h"
#include "remote/certificate.h"
#include "remote/limits.h"
#include "remote/routes.h"

namespace trivox::remote {
namespace {

namespace asio = boost::asio;
namespace http = boost::beast::http;
namespace websocket = boost::beast::websocket;
using Tcp = asio::ip::tcp;
using ErrorCode = boost::system::error_code;

/// A socket with or without TLS. Handlers lose their types here, so that TLS is compiled once.
class Transport {
public:
    using executor_type = Tcp::socket::executor_type;
    using Done = std::function<void(ErrorCode, std::size_t)>;

    Transport(Tcp::socket socket, asio::ssl::context* tls) : socket_(std::move(socket)) {
        if (tls != nullptr) tls_.emplace(socket_, *tls);
    }

    void shakeHands(const std::function<void(ErrorCode)>& done) {
        if (!tls_) return done({});
        tls_->async_handshake(asio::ssl::stream_base::server, done);
    }
    void close() {
        ErrorCode ignored;
        // A child process may hold the descriptor too.
        socket_.shutdown(Tcp::socket::shutdown_both, ignored);
        socket_.close(ignored);
    }

    // NOLINTBEGIN(readability-identifier-naming): Asio gives these names.
    executor_type get_executor() { return socket_.get_executor(); }
    Tcp::socket& next_layer() { return socket_; }
    template <class Buffers, class Handler>
    void async_read_some(const Buffers& buffers, Handler handler) {
        const auto into = firstOf<asio::mutable_buffer>(buffers);
        if (tls_) return tls_->async_read_some(into, erased(std::move(handler)));
        socket_.async_read_some(into, erased(std::move(handler)));
    }
    template <class Buffers, class Handler>
    void async_write_some(const Buffers& buffers, Handler handler) {
        const std::vector<asio::const_buffer> parts(asio::buffer_sequence_begin(buffers),
                                                    asio::buffer_sequence_end(buffers));
        if (tls_) return tls_->async_write_some(parts, erased(std::move(handler)));
        socket_.async_write_some(parts, erased(std::move(handler)));
    }
    template <class Handler>
    friend void async_teardown(boost::beast::role_type /*role*/, Transport& transport, Handler handler) {
        transport.close();
        asio::post(transport.get_executor(),
                   [own = std::make_shared<Handler>(std::move(handler))] { (*own)(ErrorCode()); });
    }
    // NOLINTEND(readability-identifier-naming)

private:
    template <class Buffer, class Buffers>
    static Buffer firstOf(const Buffers& buffers) {
        const auto end = asio::buffer_sequence_end(buffers);
        const auto found =
            std::find_if(asio::buffer_sequence_begin(buffers), end, [](const Buffer& own) { return own.size() > 0; });
        return found == end ? Buffer() : Buffer(*found);
    }
    template <class Handler>
    static Done erased(Handler handler) {
        return [own = std::make_shared<Handler>(std::move(handler))](ErrorCode error, std::size_t count) {
            (*own)(error, count);
        };
    }

    Tcp::socket socket_;
    std::optional<asio::ssl::stream<Tcp::socket&>> tls_;
};

/// One request, and then perhaps a WebSocket. It lives for as long as anything waits on its socket.
class Caller : public std::enable_shared_from_this<Caller> {
public:
    Caller(Tcp::socket socket, asio::ssl::context* tls, std::string address, const Routes& routes,
           const WebServer::Host& host)
        : peer(std::move(address)),
          routes_(routes),
          host_(host),
          stream_(std::move(socket), tls),
          silence_(stream_.get_executor()) {}

    void start() {
        restartSilence();
        parser_.header_limit(kMaxRequestHeadBytes);
        stream_.next_layer().shakeHands([self = shared_from_this()](ErrorCode error) {
            if (error) return self->hangUp();
            http::async_read_header(self->stream_.next_layer(), self->buffer_, self->parser_,
                                    self->then(&Caller::answer));
        });
    }

    void hangUp() {
        silence_.cancel();
        stream_.next_layer().close();
        listener_ = nullptr;
    }

    const std::string peer;

private:
    using Clock = std::chrono::steady_clock;

    Transport::Done then(void (Caller::*step)()) {
        return [self = shared_from_this(), step](ErrorCode error, std::size_t) {
            (*self.*(error ? &Caller::hangUp : step))();
        };
    }

    void restartSilence() {
        silence_.expires_after(kLongestSilence);
        silence_.async_wait([self = shared_from_this()](ErrorCode error) {
            if (!error) self->hangUp();
        });
    }

    void answer() {
        const auto& request = parser_.get();
        const PageRequest heeded{request.method() == http::verb::get, websocket::is_upgrade(request),
                                 std::string(request.target()), std::string(request[http::field::host]),
                                 std::string(request[http::field::origin])};
        const auto [status, resource] = routes_.answer(heeded, host_.hasRoom());
        if (status == Answer::kUpgrade) return upgrade();
        response_ = {http::int_to_status(status), 11, resource.body};
        response_.set(http::field::content_type, resource.type + "; charset=utf-8");
        response_.set(http::field::cache_control, "no-store");
        response_.set("Content-Security-Policy", resource.policy);
        response_.set("Referrer-Policy", "no-referrer");
        response_.set("X-Content-Type-Options", "nosniff");
        response_.keep_alive(false);
        response_.prepare_payload();
        http::async_write(stream_.next_layer(), response_, then(&Caller::hangUp));
    }

    void upgrade() {
        buffer_.clear();
        stream_.read_message_max(kMaxMessageBytes);
        stream_.auto_fragment(false);
        stream_.control_callback([this](websocket::frame_type, boost::beast::string_view) {
            if (!isWithinRate()) stream_.next_layer().close();
        });
        stream_.async_accept(parser_.get(), [admit = then(&Caller::admit)](ErrorCode error) { admit(error, 0); });
    }

    void admit() {
        const Connection connection(
            [weak = weak_from_this(), executor = stream_.get_executor()](std::string message, bool isText) {
                asio::post(executor, [weak, message = std::move(message), isText]() mutable {
                    if (const auto self = weak.lock()) self->queue(std::move(message), isText);
                });
            });
        listener_ = host_.admit(connection, peer);
        if (!listener_) return hangUp();
        stream_.async_read(buffer_, then(&Caller::take));
    }

    bool isWithinRate() {
        const Clock::time_point now = Clock::now();
        const double earned =
            kMaxMessagesPerSecond * std::chrono::duration<double>(now - std::exchange(heardAt_, now)).count();
        allowance_ = std::min(allowance_ + earned, kMaxMessagesPerSecond) - 1;
        return allowance_ >= 0;
    }

    void take() {
        if (!listener_ || !stream_.got_text() || !isWithinRate()) return hangUp();
        restartSilence();
        const bool goesOn = listener_({static_cast<const char*>(buffer_.data().data()), buffer_.size()});
        buffer_.clear();
        if (goesOn) return stream_.async_read(buffer_, then(&Caller::take));
        // After its last words, which the listener has posted.
        listener_ = nullptr;
        asio::post(stream_.get_executor(), [self = shared_from_this()] {
            self->isLeaving_ = true;
            if (self->outbox_.empty()) self->hangUp();
        });
    }

    void queue(std::string message, bool isText) {
        // Frames wait for the client's word, so only one that talks without listening gets here.
        constexpr std::size_t kMostWaitingMessages = 1000;
        waitingBytes_ += message.size();
        if (outbox_.size() == kMostWaitingMessages || waitingBytes_ > kMaxWaitingBytes) return hangUp();
        outbox_.emplace_back(std::move(message), isText);
        if (outbox_.size() == 1) sendFirst();
    }

    void sendFirst() {
        stream_.text(outbox_.front().second);
        stream_.async_write(asio::buffer(outbox_.front().first), then(&Caller::sendNext));
    }

    void sendNext() {
        waitingBytes_ -= outbox_.front().first.size();
        outbox_.pop_front();
        if (!outbox_.empty()) return sendFirst();
        if (isLeaving_) hangUp();
    }

    const Routes& routes_;
    const WebServer::Host& host_;
    websocket::stream<Transport, false> stream_;
    asio::steady_timer silence_;
    boost::beast::flat_buffer buffer_;
    http::request_parser<http::empty_body> parser_;
    http::response<http::string_body> response_;
    WebServer::Listener listener_;
    std::deque<std::pair<std::string, bool>> outbox_;
    std::size_t waitingBytes_ = 0;
    bool isLeaving_ = false;
    double allowance_ = kMaxMessagesPerSecond;
    Clock::time_point heardAt_ = Clock::now();
};

std::string linkHostOf(const ShareOptions& options) {
    if (!options.hostName.empty()) return lowerCase(options.hostName);
    if (options.address.host != "0.0.0.0") return options.address.host;
    const std::vector<std::string> addresses = networkAddresses();
    return addresses.empty() ? "127.0.0.1" : addresses[0];
}

}  // namespace

class WebServer::Site {
public:
    Site(const SocketAddress& address, const std::optional<Certificate>& certificate, Routes routes, Host host)
        : routes_(std::move(routes)), host_(std::move(host)) {
        if (certificate) {
            SSL_CTX_up_ref(certificate->context());
            tls_.emplace(certificate->context());
        }
        Socket listening = Socket::listeningOn(address);
        if (!listening.isOpen()) {
            const std::string reason = std::strerror(errno);
            throw FileError(fmt::format("{}:{}", address.host, address.port),
                            "Trivox cannot listen there (" + reason + ")",
                            "Choose another port, or an address of this machine.");
        }
        acceptor_.assign(Tcp::v4(), listening.release());
        port = acceptor_.local_endpoint().port();
        accept();
        thread_ = std::jthread([this] { context_.run(); });
    }

    void close() {
        asio::post(context_, [this] {
            ErrorCode ignored;
            acceptor_.close(ignored);
            for (const std::weak_ptr<Caller>& weak : callers_) {
                if (const auto caller = weak.lock()) caller->hangUp();
            }
        });
    }

    int port = 0;

private:
    void accept() {
        acceptor_.async_accept([this](ErrorCode error, Tcp::socket socket) {
            if (!acceptor_.is_open()) return;
            if (!error) greet(std::move(socket));
            accept();
        });
    }

    void greet(Tcp::socket socket) {
        ErrorCode error;
        const std::string peer = socket.remote_endpoint(error).address().to_string();
        if (!error) socket.set_option(Tcp::no_delay(true), error);
        std::erase_if(callers_, [](const std::weak_ptr<Caller>& own) { return own.expired(); });
        const std::size_t fromPeer =
            std::ranges::count(callers_, peer, [](const std::weak_ptr<Caller>& own) { return own.lock()->peer; });
        if (error || callers_.size() >= kMaxConnections || fromPeer >= kMaxConnectionsPerHost) return;
        const auto caller = std::make_shared<Caller>(std::move(socket), tls_ ? &*tls_ : nullptr, peer, routes_, host_);
        callers_.push_back(caller);
        caller->start();
    }

    Routes routes_;
    Host host_;
    std::optional<asio::ssl::context> tls_;
    asio::io_context context_{1};
    Tcp::acceptor acceptor_{context_};
    std::vector<std::weak_ptr<Caller>> callers_;
    std::jthread thread_;
};

WebServer::WebServer(const ShareOptions& options, Host host) {
    const Routes routes{randomToken(), linkHostOf(options), options.usesTls};
    std::optional<Certificate> certificate;
    if (options.usesTls)
        fingerprint_ = certificate.emplace(options.certificateFile, options.keyFile, routes.linkHost).fingerprint();
    site_ = std::make_unique<Site>(options.address, certificate, routes, std::move(host));
    url_ = fmt::format("{}://{}:{}/?token={}", options.usesTls ? "https" : "http", routes.linkHost, site_->port,
                       routes.token);
}

WebServer::~WebServer() {
    close();
}

void WebServer::close() {
    site_->close();
}

}  // namespace trivox::remote
