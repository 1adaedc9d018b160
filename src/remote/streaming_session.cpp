#include "remote/streaming_session.h"

namespace trivox::remote {

namespace {

/// Longer than the window's: a headset smooths motion by itself, and gains more from detail.
constexpr double kPreviewBudgetMs = 23;

}  // namespace

/// Holds a seat, and passes on what its client says.
class StreamingSession::Guest {
public:
    Guest(StreamingSession& share, std::size_t seat, const Connection& connection)
        : share_(share), seat_(seat), connection_(connection) {}

    ~Guest() {
        std::unique_lock lock(share_.mutex_);
        std::unique_ptr<Viewer> viewer = std::move(share_.seats_[seat_]->viewer);
        lock.unlock();
        viewer.reset();
        lock.lock();
        share_.seats_[seat_].reset();
        lock.unlock();
        share_.wake_();
    }

    Guest(const Guest&) = delete;
    Guest& operator=(const Guest&) = delete;

    bool take(std::string_view message) try {
        // More than a busy window lets pile up in several seconds.
        constexpr std::size_t kMostWaitingEdits = 2000;
        std::unique_lock lock(share_.mutex_);
        Controls::Meaning meaning = controls_.read(message, share_.presets_);
        Seat& seat = *share_.seats_[seat_];
        if (meaning.shownView) seat.viewer->noteShown(*meaning.shownView);
        if (meaning.isPing) seat.viewer->answerPing();
        if (meaning.hasViewState) seat.viewer->takeViewState(controls_.viewState(), meaning.number);
        if (!meaning.edit || seat.edits.size() == kMostWaitingEdits) return true;
        seat.edits.push_back(std::move(*meaning.edit));
        seat.input = meaning.number;
        const bool isFirst = seat.edits.size() == 1;
        lock.unlock();
        if (isFirst) share_.wake_();
        return true;
    } catch (const FileError& error) {
        connection_.sendText(errorMessageOf("The message is malformed: " + error.cause() + "."));
        return false;
    }

private:
    StreamingSession& share_;
    std::size_t seat_;
    Connection connection_;
    Controls controls_;
};

StreamingSession::StreamingSession(const ShareOptions& options, Backend backend, const std::string& card,
                                   std::function<void()> wake)
    : wake_(std::move(wake)),
      service_([backend, card] { return makeRenderer(backend, card); },
               [this](const RenderService::Delivery& delivery) {
                   const std::scoped_lock lock(mutex_);
                   const std::optional<Seat>& seat = seats_.at(delivery.slot / kSharedViews);
                   if (seat && seat->viewer) seat->viewer->receive(delivery);
               },
               kPreviewBudgetMs) {
    server_.emplace(options, WebServer::Host{[this] { return hasRoom(); },
                                             [this](const Connection& connection, const std::string& peer) {
                                                 return admit(connection, peer);
                                             }});
}

StreamingSession::~StreamingSession() = default;

bool StreamingSession::hasRoom() const {
    const std::scoped_lock lock(mutex_);
    return std::ranges::any_of(seats_, [](const auto& seat) { return !seat; });
}

WebServer::Listener StreamingSession::admit(const Connection& connection, const std::string& peer) {
    std::unique_lock lock(mutex_);
    const std::size_t seat = std::ranges::find_if(seats_, [](const auto& own) { return !own; }) - seats_.begin();
    if (seat == seats_.size()) return {};
    seats_[seat] = Seat{peer, std::make_unique<Viewer>(connection, service_, static_cast<int>(seat * kSharedViews))};
    seats_[seat]->viewer->show(scene_, presets_, std::nullopt);
    lock.unlock();
    wake_();
    return [guest = std::make_shared<Guest>(*this, seat, connection)](std::string_view message) {
        return guest->take(message);
    };
}

std::vector<std::string> StreamingSession::clients() const {
    const std::scoped_lock lock(mutex_);
    std::vector<std::string> peers;
    for (const std::optional<Seat>& seat : seats_) {
        if (seat) peers.push_back(seat->peer);
    }
    return peers;
}

void StreamingSession::exchange(Session& session) {
    Document& document = session.document;
    const Presets& presets = session.presets;
    std::vector<ClientEdit> edits;
    std::array<std::optional<double>, kMaxClients> inputs;
    std::unique_lock lock(mutex_);
    for (std::size_t seat = 0; seat < seats_.size(); ++seat) {
        if (!seats_[seat]) continue;
        std::ranges::move(std::exchange(seats_[seat]->edits, {}), std::back_inserter(edits));
        inputs[seat] = std::exchange(seats_[seat]->input, std::nullopt);
    }
    lock.unlock();
    for (const ClientEdit& edit : edits) {
        if (!document.isInGesture())
            (document.*(edit.continues ? &Document::amend : &Document::apply))(edit.label, edit.edit);
    }
    // Scrolling may have asked for other frames.
    if (!edits.empty()) session.refreshIfDue();
    if (document.scene().isEmpty()) return;
    auto scene = std::make_shared<const Scene>(sceneForClients(document.scene()));

    lock.lock();
    if (scene_ && *scene_ == *scene && presets_ == presets && edits.empty()) return;
    scene_ = std::move(scene);
    presets_ = presets;
    for (std::size_t seat = 0; seat < seats_.size(); ++seat) {
        if (seats_[seat] && seats_[seat]->viewer) seats_[seat]->viewer->show(scene_, presets_, inputs[seat]);
    }
}

}  // namespace trivox::remote
