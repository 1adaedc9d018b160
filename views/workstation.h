#pragma once

#include <set>
#include "interaction/actions.h"
#include "interaction/editor/transfer_editor.h"
#include "io/scan.h"
#include "render/render_service.h"
#include "scene/preset.h"
#include "scene/work_done.h"
#include "views/background_tasks.h"
#include "workflows/settings.h"
#include "workflows/shaders.h"
#include "workflows/volume_store.h"

namespace trivox::views {

/// A message for the banner above the views.
struct Notice {
    enum class Kind { None, Warning, Error };

    Kind kind = Kind::None;
    std::string text;

    bool operator==(const Notice&) const = default;
};

struct Cine {
    bool isPlaying = false;
    double framesPerSecond = 8;
    std::optional<int> wantedFrame = std::nullopt;  ///< Of the active layer, until it is on show.
};

/// The work as it was last saved or opened.
struct SavedWork {
    std::optional<Path> path = {};
    WorkDone work = {};
    /// Of the file, as this window last read or wrote it. Saves that are under way share it.
    std::shared_ptr<std::string> stamp = std::make_shared<std::string>();
    Path recoveredFrom = {};  ///< An automatic copy, which stays until there is a newer one.

    static SavedWork of(const Scene& scene, const std::optional<Path>& path) { return {path, WorkDone::in(scene)}; }
    /// Whether the scene has no other.
    bool holdsWorkOf(const Scene& scene) const { return WorkDone::in(scene).isWithin(work); }
};

/// A newly rendered picture, as it reaches the screen.
struct PaintedFrame {
    std::optional<std::size_t> view;  ///< None for the slice that is shown while a study loads.
    double resolutionShare = 1;       ///< Of the view's, along one axis.
};

/// What the parts of one window share. They never call each other: they change this, and follow it.
class Workstation {
public:
    using FrameListener = std::function<void(const RenderService::Delivery&)>;

    /// `forcedBackend` overrides the setting for this run.
    explicit Workstation(std::optional<Backend> forcedBackend);

    /// Called soon after anything here has changed; several changes may share one call.
    void onRefresh(std::function<void()> listener) { refreshListeners_.push_back(std::move(listener)); }
    void refreshSoon();
    /// For a drag, whose next picture should be under way before the window paints the last.
    void refreshIfDue();

    /// A slot of the render service whose frames go to `listener`, on the window's thread.
    RenderService::Slot claimSlot(FrameListener listener);
    RenderService& renderService() { return renderService_; }
    Backend backend() const { return backend_; }
    void chooseBackend(Backend backend);
    /// Changes whenever pictures must be rendered again although their requests are the same.
    int rendererGeneration() const { return rendererGeneration_; }
    const std::string& rendererName() const { return rendererName_; }

    const Settings& settings() const { return settings_; }
    void changeSettings(const std::function<void(Settings&)>& change);

    /// Once the list of actions is complete, and by itself after every change.
    void applySettings();
    /// The scene's, or for the first scene what the settings say.
    Display display() const;
    /// None while identity is hidden: paths may name patients.
    std::vector<Path> shownRecentPaths() const;
    VolumeStore volumeStore() const {
        return volumes_.withDiskCache(FrameCache(settings_.usesCache ? FrameCache::kDefaultLimitBytes : 0));
    }

    /// What a running scan has found so far, for as long as the scan holds on to it. May be called from any thread.
    void showPartialCatalogue(const std::weak_ptr<const Catalogue>& partial);
    std::shared_ptr<const Catalogue> partialCatalogue() const { return partialCatalogue_.lock(); }

    /// A slice of the first study, for as long as its loading holds on to it. May be called from any thread.
    void showFirstSlice(const std::weak_ptr<const Image>& slice);
    std::shared_ptr<const Image> firstSlice() const { return firstSlice_.lock(); }

    /// For an action that needs one.
    std::function<bool()> hasScene() const;
    const Action& action(std::string_view id) const;
    void run(std::string_view id);

    const Notice& notice() const { return notice_; }
    void notify(Notice::Kind kind, const std::string& text);
    /// Runs `work`, and shows the message of a FileError instead of passing it on.
    void attempt(const std::function<void()>& work);
    /// Without one of its own, how to use the tool.
    std::string status() const { return status_.empty() ? interactor.hint() : status_; }
    void setStatus(const std::string& text);

    Document document;
    Interactor interactor{document};
    TransferEditor transferEditor{document};
    std::vector<Action> actions;
    /// The listed series. Never null, and replaced as a whole.
    std::shared_ptr<const Catalogue> catalogue = std::make_shared<const Catalogue>();
    std::vector<std::string> loadWarnings;  ///< Of the series that was opened last.
    /// The built-in ones, and then the user's. Replaced as a whole.
    std::shared_ptr<const std::vector<Preset>> presets = std::make_shared<const std::vector<Preset>>();
    std::vector<ShaderPtr> shaders;  ///< The examples, and then the user's.
    int storeGeneration = 0;         ///< Changes with the store of retrieved studies.
    Cine cine;
    bool showsPanels = true;
    bool showsStart = false;          ///< Until a study that is no sample is open.
    PixelSize layoutSize{1280, 900};  ///< Of all views together, in logical pixels.
    SavedWork saved;
    /// How far each cinematic picture has come that is still converging.
    std::map<RenderService::Slot, double> convergences;
    std::function<void(const PaintedFrame&)> onPainted;  ///< For the benchmark; may be empty.

private:
    void receive(const RenderService::Delivery& delivery);
    void showShaderError(const VolumeRequest& request, const std::string& error);

    wxEvtHandler mailbox_;
    std::deque<std::function<void()>> refreshListeners_;
    bool isRefreshDue_ = false;
    std::deque<FrameListener> frameListeners_;
    std::weak_ptr<const Catalogue> partialCatalogue_;
    std::weak_ptr<const Image> firstSlice_;
    VolumeStore volumes_{FrameCache(0), VolumeStore::kWindowBudgetBytes};
    Notice notice_;
    std::string status_;
    std::string shaderNotice_;
    Settings settings_;
    bool canSaveSettings_ = true;
    Backend backend_ = Backend::Auto;
    int rendererGeneration_ = 0;
    std::string rendererName_;
    RenderService renderService_;

public:
    BackgroundTasks tasks;  ///< Last: its threads may be waiting on the render service.
};

}  // namespace trivox::views
