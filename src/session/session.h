#pragma once

#include <deque>

#include "interaction/action.h"
#include "interaction/editor/transfer_editor.h"
#include "interaction/interactor.h"
#include "library/study_list.h"
#include "scene/model/document.h"
#include "scene/model/work_done.h"
#include "scene/presentation/preset.h"
#include "scene/presentation/scale.h"
#include "session/background_tasks.h"
#include "session/cine.h"
#include "session/commands/command.h"
#include "session/kept_work.h"
#include "session/part_loader.h"
#include "session/worklist.h"
#include "study/catalogue.h"
#include "workflows/protocols.h"
#include "workflows/settings.h"
#include "workflows/shaders.h"
#include "workflows/volume_store.h"

namespace trivox {

/// A message for the banner above the views.
struct Notice {
    enum class Kind { None, Warning, Error };
    Kind kind = Kind::None;
    std::string text;

    bool operator==(const Notice&) const = default;
};

/// The work as it was last saved or opened.
struct SavedWork {
    std::optional<Path> path = {};
    WorkDone work = {};
    /// Of the file, as this session last read or wrote it. Saves that are under way share it.
    std::shared_ptr<std::string> stamp = std::make_shared<std::string>();
    Path recoveredFrom = {};  ///< An automatic copy, which stays until there is a newer one.

    static SavedWork of(const Scene& scene, const std::optional<Path>& path) { return {path, WorkDone::in(scene)}; }
    /// Whether the scene has no other.
    bool holdsWorkOf(const Scene& scene) const { return WorkDone::in(scene).isWithin(work); }
};

struct SessionOptions {
    Post post = {};          ///< Without one, every call returns with its work done, and throws its errors.
    Path settingsFile = {};  ///< Without one, the settings start as the defaults and are not saved.
    VolumeStore store = VolumeStore();
    Path listFolder = {};      ///< Without one, there is no study list.
    Path protocolFolder = {};  ///< Without one, there are only the built-in protocols.
};

/// What is open, and what is being done to it. It knows no toolkit, and belongs to one thread. Its users never call
/// each other: they change this, and follow it.
class Session {
public:
    explicit Session(SessionOptions options = {});
    virtual ~Session() = default;
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;

    const Scene& scene() const { return document.scene(); }

    /// An action, or a command of the table. Returns false, and does nothing, when it is not possible now.
    bool run(std::string_view id, const Values& values = {});
    const Action& action(std::string_view id) const;
    /// For an action that needs one.
    std::function<bool()> hasScene() const;
    /// For one that needs all of its slices too.
    std::function<bool()> hasWholeScene() const;
    /// Before the scene changes under them.
    void cancelGestures();

    /// Called soon after anything here has changed; several changes may share one call.
    void onRefresh(std::function<void()> listener) { refreshListeners_.push_back(std::move(listener)); }
    void refreshSoon();
    /// For a drag, whose next picture should be under way before the window paints the last; and for a session without
    /// `post`.
    void refreshIfDue();

    const Notice& notice() const { return notice_; }
    virtual void notify(Notice::Kind kind, const std::string& text);
    /// As far as the banner has room. None clears it.
    virtual void showWarnings(const std::vector<std::string>& warnings);
    /// Runs `work`, and shows the message of a FileError instead of passing it on.
    void attempt(const std::function<void()>& work);
    /// Without one of its own, how to use the tool.
    std::string status() const { return status_.empty() ? interactor.tool().info().hint : status_; }
    void setStatus(const std::string& text);
    /// Puts text on the clipboard, where there is one.
    virtual void copyText(const std::string& text) { setStatus(text); }
    /// Runs `leave`, unless the user would rather stay with unsaved work.
    virtual void confirmLeaving(const std::function<void()>& leave) { leave(); }

    const Settings& settings() const { return settings_; }
    const Path& settingsFile() const { return options_.settingsFile; }
    void changeSettings(const std::function<void(Settings&)>& change);
    /// Once the list of actions is complete, and by itself after every change.
    void applySettings();
    /// The scene's, or for the first scene what the settings say.
    Display display() const;
    /// None while identity is hidden: paths may name patients.
    std::vector<Path> shownRecentPaths() const;

    /// Of all viewports together on the active one's monitor, in logical pixels.
    PixelSize layoutSize() const {
        return monitors[std::min<std::size_t>(scene().activeMonitor(), monitors.size() - 1)].size;
    }
    VolumeStore volumeStore() const;
    bool isLoadingFrames() const { return frameTasks_.current() != nullptr; }
    /// Reads the user's folder again.
    void reloadPresets();
    void reloadProtocols();
    /// Throws FileError.
    void saveProtocol(const Protocol& protocol);
    /// Nothing while it is switched off.
    std::optional<library::StudyList> studyList() const;

    Document document;
    Interactor interactor{document};
    TransferEditor transferEditor{document};
    /// The table's commands that take no values, and then the front end's own.
    std::vector<Action> actions;
    /// The listed series. Never null, and replaced as a whole.
    std::shared_ptr<const Catalogue> catalogue = std::make_shared<const Catalogue>();
    /// What a running scan has found so far, and a slice of the first study, for as long as the loading holds on to
    /// them.
    std::weak_ptr<const Catalogue> partialCatalogue;
    std::weak_ptr<const Image> firstSlice;
    std::vector<std::string> loadWarnings;  ///< Of the series that was opened last.
    /// The built-in ones, and then the user's. Replaced as a whole.
    std::shared_ptr<const std::vector<Preset>> presets = std::make_shared<const std::vector<Preset>>();
    std::vector<ShaderPtr> shaders;              ///< The examples, and then the user's.
    int storeGeneration = 0;                     ///< Changes with the store of retrieved studies.
    int listGeneration = 0;                      ///< Changes with the study list.
    std::shared_ptr<const Protocols> protocols;  ///< Never null, and replaced as a whole.
    std::vector<Monitor> monitors{Monitor{}};    ///< One for each window.
    bool choosesFirstLooks = false;              ///< Also for series that no protocol shows.
    bool showsParts = false;                     ///< Of series that are slow to decode, while the rest loads.
    bool registersPriors = true;                 ///< Those that a protocol shows.
    Cine cine;
    SavedWork saved;

private:
    void loadWantedFrames();
    void fitToMonitors();

    SessionOptions options_;
    std::deque<std::function<void()>> refreshListeners_;
    bool isRefreshDue_ = false;
    Notice notice_;
    std::string status_;
    Settings settings_;
    bool canSaveSettings_;
    BackgroundTasks refreshes_;   ///< Only posts.
    BackgroundTasks frameTasks_;  ///< Apart, since they neither show progress nor yield to Esc.

public:
    PartLoader partLoader{*this, options_.post};
    KeptWork keptWork{*this, options_.post};
    Worklist worklist{*this, options_.post};
    BackgroundTasks tasks;  ///< Last, so that its threads end first.
};

}  // namespace trivox
