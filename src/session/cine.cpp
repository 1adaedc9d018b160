#include "session/cine.h"

#include <algorithm>

#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"

namespace trivox {
namespace {

/// The oldest viewport in sight that shows the same frames.
ViewportId projectorOf(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    const auto first = std::ranges::find_if(scene.viewports, [&](const Viewport& other) {
        return other.id == view || (areSynced(own, other, Sync::Frame) && other.base().displaySet->frameCount > 1 &&
                                    scene.screen.cellOf(other.id));
    });
    return first->id;
}

}  // namespace

const Cine::Film* Cine::filmOf(const Scene& scene, ViewportId view) const {
    const auto film = films_.find(view);
    const bool isOnShow = film != films_.end() && scene.find(view) != nullptr &&
                          (scene.screen.cellOf(view) || view == scene.activeViewport) &&
                          film->second.displaySet.lock() == scene.layerOf(view).displaySet;
    return isOnShow ? &film->second : nullptr;
}

Cine::Film& Cine::filmFor(const Scene& scene, ViewportId view) {
    const ViewportId projector = projectorOf(scene, view);
    if (filmOf(scene, projector) == nullptr)
        films_[projector] = {scene.layerOf(projector).displaySet, framesPerSecond(scene, view)};
    return films_[projector];
}

bool Cine::isPlaying(const Scene& scene, ViewportId view) const {
    const Film* film = filmOf(scene, projectorOf(scene, view));
    return film != nullptr && film->isPlaying;
}

void Cine::play(const Scene& scene, ViewportId view, bool isOn) {
    filmFor(scene, view).isPlaying = isOn && scene.layerOf(view).displaySet->frameCount > 1;
}

double Cine::framesPerSecond(const Scene& scene, ViewportId view) const {
    const Film* film = filmOf(scene, projectorOf(scene, view));
    return film != nullptr ? film->framesPerSecond
                           : std::clamp(scene.layerOf(view).displaySet->framesPerSecond, 0.1, 120.0);
}

void Cine::setFramesPerSecond(const Scene& scene, ViewportId view, double rate) {
    Film& film = filmFor(scene, view);
    film.framesPerSecond = rate;
    film.dueAt = {};
}

void Cine::advance(Document& document, Clock::time_point now) {
    document.apply("Frame", [&](Scene& scene) {
        for (auto& [view, film] : films_) {
            film.isPlaying = film.isPlaying && filmOf(scene, view) != nullptr && projectorOf(scene, view) == view;
            if (!film.isPlaying || now < film.dueAt) continue;
            const auto period =
                std::chrono::duration_cast<Clock::duration>(std::chrono::duration<double>(1 / film.framesPerSecond));
            // From when it was due, so that late ticks do not add up.
            film.dueAt = (now - film.dueAt > 2 * period ? now : film.dueAt) + period;
            const Layer& layer = scene.layerOf(view);
            if (!layer.wantedFrame) wantFrame(scene, view, (layer.frame + 1) % layer.displaySet->frameCount);
        }
    });
}

std::optional<Cine::Clock::time_point> Cine::nextTurn(const Scene& scene) const {
    std::optional<Clock::time_point> next;
    for (const auto& [view, film] : films_) {
        if (film.isPlaying && filmOf(scene, view) != nullptr) next = std::min(next.value_or(film.dueAt), film.dueAt);
    }
    return next;
}

}  // namespace trivox
