#include "python/script_session.h"

#include <fmt/core.h>
#include "io/scan.h"
#include "io/volume_file.h"
#include "python/volumes.h"
#include "scene/model/series.h"
#include "workflows/open.h"

namespace trivox::python {

ScriptSession::ScriptSession(Backend backend)
    : Session({.store = sharedStore(), .protocolFolder = Protocols::userFolder()}), backend_(backend) {
    tasks.runNow = [this](const BackgroundTasks::Body& body) { return body(*job_); };
}

Frame ScriptSession::render(const Request& request) {
    if (!renderService_)
        renderService_.emplace([backend = backend_] { return makeRenderer(backend); },
                               [](const RenderService::Delivery&) {});
    return renderService_->renderAndWait(request, *job_);
}

DisplaySetPtr ScriptSession::adopt(const DisplaySetPtr& displaySet) {
    if (!isInMemoryOnly(*displaySet)) return displaySet;
    const auto known = std::ranges::find(arrays_, displaySet->uid, &DisplaySet::uid);
    return known != arrays_.end() ? *known : arrays_.emplace_back(std::make_shared<DisplaySet>(*displaySet));
}

void ScriptSession::writeBeside(const Path& scenePath, const std::shared_ptr<DisplaySet>& array) {
    // Named by its content, so that it never takes the place of another scene's volume.
    const VolumePtr volume = seriesOf(scene(), array).volume;
    const Grid& grid = volume->geometry().grid();
    std::size_t key = volume->checksum();
    for (const PatientPoint& corner : grid.corners())
        key = 31 * key + std::hash<double>()(glm::dot(corner.vec(), Vec3(1, 1e3, 1e6)));
    const Path file =
        Path(scenePath).replace_extension(fmt::format("{:08x}.nrrd", static_cast<std::uint32_t>(key ^ key >> 32)));
    showWarnings(writeVolumeFile(file, *array, {0}, *job_));
    const DisplaySetPtr written = largestDisplaySet(scanPaths({file}, *job_));
    // The file may store the same values in other numbers, and the scene knows a volume by those.
    const Layer reread = layerOf(written, 0, written->load(0, *job_));
    std::tie(array->source, array->files, array->load) = std::tie(written->source, written->files, written->load);
    document.applyToHistory([&](Scene& scene) {
        const auto take = [&](LoadedSeries& own) {
            if (own.displaySet == array && own.volume) own.takeFrameOf(reread);
        };
        std::ranges::for_each(scene.series, take);
        forEachLayer(scene, take);
    });
}

void ScriptSession::save(const Path& path) {
    if (path.extension() != kSceneExtension) throw std::invalid_argument("a scene's name must end in .trivox");
    for (const std::shared_ptr<DisplaySet>& array : arrays_) {
        if (isInMemoryOnly(*array) && holdsSeries(scene(), array)) writeBeside(path, array);
    }
    saveScene(path, scene(), picture);
    saved = SavedWork::of(scene(), path);
}

void ScriptSession::notify(Notice::Kind kind, const std::string& text) {
    if (kind == Notice::Kind::Error) throw std::runtime_error(text);
    if (kind == Notice::Kind::Warning) showWarnings({text});
}

void ScriptSession::showWarnings(const std::vector<std::string>& warnings) {
    std::ranges::copy_if(warnings, std::back_inserter(*warnings_),
                         [&](const std::string& own) { return std::ranges::count(*warnings_, own) == 0; });
}

void ScriptSession::confirmLeaving(const std::function<void()>& leave) {
    refuseToLoseWork(*this);
    leave();
}

}  // namespace trivox::python
