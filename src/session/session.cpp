#include "session/session.h"

#include <fmt/ranges.h>

#include "io/presets/library.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

Action actionOf(const Command& command, Session& session) {
    Action action{command.id, command.menu, command.label, command.shortcut, [&] { command.run(session, {}); }};
    if (command.isChecked) action.isChecked = [&] { return command.isChecked(session); };
    action.isEnabled = [&] { return command.isEnabled(session); };
    return action;
}

}  // namespace

Session::Session(SessionOptions options)
    : options_(std::move(options)),
      canSaveSettings_(!options_.settingsFile.empty()),
      refreshes_(options_.post, [] {}, {}),
      frameTasks_(
          options_.post, [this] { refreshSoon(); },
          [this](const std::string& message) {
              cine = {};
              document.apply(
                  "", [](Scene& scene) { forEachLayer(scene, [](Layer& layer) { layer.wantedFrame.reset(); }); });
              notify(Notice::Kind::Error, message);
          }),
      tasks(
          options_.post, [this] { refreshSoon(); },
          [this](const std::string& message) { notify(Notice::Kind::Error, message); }) {
    for (const Command& command : allCommands()) {
        if (!command.menu.empty()) actions.push_back(actionOf(command, *this));
    }
    document.onChange([this] {
        transferEditor.follow();
        refreshSoon();
    });
    interactor.runAsync = [this](const AsyncEdit& work) {
        tasks.start("", [this, work](Job& job) {
            return [this, label = work.label, outcome = work.run(job)] {
                // Or it would be part of a drag, and go when that is cancelled.
                document.endGesture();
                if (!outcome.warning.empty()) notify(Notice::Kind::Warning, outcome.warning);
                attempt([&] { document.apply(label, outcome.edit); });
            };
        });
    };
    try {
        if (canSaveSettings_) settings_ = readSettings(options_.settingsFile);
    } catch (const FileError& error) {
        canSaveSettings_ = false;
        notice_ = {Notice::Kind::Error,
                   std::string(error.what()) + " Until then the file is left alone, and settings are not saved."};
        // It may have said so.
        settings_.usesStudyList = false;
    }
    reloadProtocols();
}

const Action& Session::action(std::string_view id) const {
    const auto found = std::ranges::find(actions, id, &Action::id);
    if (found == actions.end()) throw std::logic_error("no action " + std::string(id));
    return *found;
}

bool Session::run(std::string_view id, const Values& values) {
    refreshSoon();
    if (const Command* command = findCommand(id); command != nullptr && command->menu.empty()) {
        if (!command->isEnabled(*this)) return false;
        attempt([&] { command->run(*this, values); });
    } else {
        const Action& chosen = action(id);
        // In the middle of a drag, an action could pull away what is being dragged.
        if (document.isInGesture() || (chosen.isEnabled && !chosen.isEnabled())) return false;
        attempt(chosen.run);
    }
    if (!options_.post) refreshIfDue();
    return true;
}

std::function<bool()> Session::hasScene() const {
    return [this] { return !scene().isEmpty(); };
}

std::function<bool()> Session::hasWholeScene() const {
    return [this] { return !scene().isEmpty() && !holdsPart(scene()); };
}

void Session::cancelGestures() {
    interactor.cancel();
    transferEditor.cancel();
}

void Session::refreshSoon() {
    if (!std::exchange(isRefreshDue_, true) && options_.post) refreshes_.post([this] { refreshIfDue(); });
}

void Session::refreshIfDue() {
    if (!std::exchange(isRefreshDue_, false)) return;
    loadWantedFrames();
    partLoader.follow();
    fitToMonitors();
    keptWork.follow();
    worklist.follow();
    // A listener may add others.
    for (std::size_t done = 0; done < refreshListeners_.size();) refreshListeners_[done++]();
    options_.store.dropClosed();
}

void Session::fitToMonitors() {
    const bool hasFixedScale = std::ranges::any_of(
        scene().viewports, [](const Viewport& own) { return own.isPlane() && own.slice()->fixedScale; });
    if (!hasFixedScale && scene().screen.monitorCount() == std::ssize(monitors)) return;
    document.apply("", [&](Scene& changed) {
        changed.screen.fitTo(static_cast<int>(monitors.size()));
        holdFixedScales(changed, monitors);
    });
}

void Session::reloadProtocols() {
    protocols = std::make_shared<const Protocols>(Protocols::in(options_.protocolFolder));
    if (!protocols->faults.empty() && notice_.kind == Notice::Kind::None)
        notice_ = {Notice::Kind::Warning, protocols->faults[0]};
}

void Session::saveProtocol(const Protocol& protocol) {
    // Another window may have saved since.
    Protocols::in(options_.protocolFolder).save(options_.protocolFolder, protocol);
    reloadProtocols();
    refreshSoon();
}

std::optional<library::StudyList> Session::studyList() const {
    return settings_.usesStudyList && !options_.listFolder.empty()
               ? std::optional(library::StudyList(options_.listFolder))
               : std::nullopt;
}

void Session::notify(Notice::Kind kind, const std::string& text) {
    notice_ = {kind, text};
    refreshSoon();
}

void Session::showWarnings(const std::vector<std::string>& warnings) {
    constexpr std::size_t kMostLines = 4;
    std::vector<std::string> lines = warnings;
    if (lines.size() > kMostLines) {
        lines[kMostLines - 1] = "File > Import log has more.";
        lines.resize(kMostLines);
    }
    notify(lines.empty() ? Notice::Kind::None : Notice::Kind::Warning, fmt::format("{}", fmt::join(lines, "\n")));
}

void Session::attempt(const std::function<void()>& work) {
    try {
        work();
    } catch (const FileError& error) {
        if (!options_.post) throw;
        notify(Notice::Kind::Error, error.what());
    }
}

void Session::setStatus(const std::string& text) {
    if (std::exchange(status_, text) != text) refreshSoon();
}

void Session::changeSettings(const std::function<void(Settings&)>& change) {
    attempt([&] {
        // Another window may have saved since.
        if (canSaveSettings_) settings_ = readSettings(options_.settingsFile);
        change(settings_);
        if (canSaveSettings_) writeSettings(options_.settingsFile, settings_);
    });
    applySettings();
}

void Session::applySettings() {
    bindKeys(actions, settings_.keys);
    interactor.middleTool = settings_.middleTool;
    interactor.rightTool = settings_.rightTool;
    refreshSoon();
}

Display Session::display() const {
    if (!scene().isEmpty()) return scene().display;
    return {.showsIdentity = settings_.showsIdentity, .isNeurological = settings_.isNeurological, .highlight = {}};
}

std::vector<Path> Session::shownRecentPaths() const {
    return display().showsIdentity ? settings_.recentPaths : std::vector<Path>{};
}

VolumeStore Session::volumeStore() const {
    if (options_.settingsFile.empty()) return options_.store;
    return options_.store.withDiskCache(FrameCache(settings_.usesCache ? FrameCache::kDefaultLimitBytes : 0));
}

void Session::reloadPresets() {
    const UserPresets own = UserPresets::in(userPresetFolder());
    std::vector<Preset> all = builtInPresets();
    all.insert(all.end(), own.presets.begin(), own.presets.end());
    presets = std::make_shared<const std::vector<Preset>>(std::move(all));
    if (!own.faults.empty())
        notify(Notice::Kind::Warning, std::string("Left out of the gallery: ") + own.faults[0].what());
    refreshSoon();
}

}  // namespace trivox
