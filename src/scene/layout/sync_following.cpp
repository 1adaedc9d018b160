#include "scene/layout/sync_following.h"

#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/slicing.h"

namespace trivox {
namespace {

Window inUnitsOf(const Layer& to, const Layer& from, const Window& window) {
    return window.remapped(shownScaleOf(from) / shownScaleOf(to), 0);
}

void followLayer(const Viewport& leader, const Layer& from, Viewport& follower) {
    for (Layer& to : follower.layers) {
        const bool areBothFused = &from != &leader.base() && &to != &follower.base();
        if (to.displaySet == from.displaySet && areBothFused) to.fusion = from.fusion;
        if (!areLikeSeries(from, to)) continue;
        if (to.displaySet == from.displaySet) {
            to.slicePresentation = from.slicePresentation;
        } else {
            to.slicePresentation.window = inUnitsOf(to, from, from.slicePresentation.window);
        }
    }
}

/// Two PETs on different scales would feign a change between them.
void followSuvRange(const Viewport& leader, Viewport& follower) {
    const Layer& from = leader.base();
    Layer& to = follower.base();
    if (leader.isVolume() && follower.isVolume() && from.displaySet != to.displaySet && suvFactorOf(from) &&
        suvFactorOf(to) && from.volumeProperty.mode == to.volumeProperty.mode)
        to.volumeProperty.projectionWindow = inUnitsOf(to, from, from.volumeProperty.projectionWindow);
}

void followAxes(const Viewport& leader, Viewport& follower) {
    if (follower.isMpr())
        follower.slice()->axes = leader.slice()->axes.turnedBy(motionBetween(leader.base(), follower.base()).linear);
}

void followZoom(const Scene& scene, const Viewport& leader, Viewport& follower) {
    const SliceView& from = *leader.slice();
    SliceView& to = *follower.slice();
    // At a fixed scale each has the zoom that its own size calls for.
    to.fixedScale = from.fixedScale;
    if (!to.fixedScale) to.zoom = from.zoom;
    if (hasPlace(*leader.base().displaySet) && from.alignment == Alignment::Centre) {
        to.panMm = motionBetween(leader.base(), follower.base()).linear * from.panMm;
        return;
    }
    // Projections move alike on the screen, and those that hang back to back as each other's mirror image.
    Vec2 panMm = SliceFrame{{}, shownAxesOf(scene, leader.id, from.axes)}.inPlane(from.panMm);
    if (to.alignment != from.alignment) panMm.x = -panMm.x;
    const SliceAxes axes = shownAxesOf(scene, follower.id, to.axes);
    to.panMm = axes.right * panMm.x + axes.down * panMm.y;
}

auto turnsAndSlabOf(auto& slice) {
    return std::tie(slice.quarterTurns, slice.isMirrored, slice.slab);
}

void turnToFrame(Layer& layer, int frame) {
    frame = std::clamp(frame, 0, layer.displaySet->frameCount - 1);
    layer.wantedFrame = frame == layer.frame ? std::nullopt : std::optional(frame);
}

void followFrame(const Layer& from, Viewport& follower) {
    const bool showsIt = follower.layerOf(from.displaySet) != nullptr;
    for (Layer& to : follower.layers) {
        if (to.displaySet == from.displaySet || !showsIt) turnToFrame(to, from.wantedFrame.value_or(from.frame));
    }
}

/// The same viewport in the earlier scene, unless it has turned to another series or kind since.
const Viewport* earlierOf(const Scene& before, const Viewport& now) {
    const Viewport* was = before.find(now.id);
    const bool isSame =
        was != nullptr && was->base().displaySet == now.base().displaySet && was->view.index() == now.view.index();
    return isSame ? was : nullptr;
}

/// `hand` gives a follower one value of a leader. Where a command has changed several of a group, each keeps its own,
/// and the others take that of the one that was active last.
void handOn(const Scene& before, Scene& scene, Sync property,
            const std::function<bool(const Viewport& was, const Viewport& now)>& hasChanged,
            const std::function<void(const Viewport& leader, Viewport& follower)>& hand) {
    std::vector<ViewportId> changed;
    for (const Viewport& now : scene.viewports) {
        const Viewport* was = now.sync[property] != 0 ? earlierOf(before, now) : nullptr;
        if (was != nullptr && hasChanged(*was, now)) changed.push_back(now.id);
    }
    if (changed.empty()) return;
    for (Viewport& follower : scene.viewports) {
        if (std::ranges::count(changed, follower.id) > 0) continue;
        const ViewportId leader = scene.inUse([&](const Viewport& own) {
            return std::ranges::count(changed, own.id) > 0 && shareGroup(own, follower, property) &&
                   (property == Sync::Window || canSync(own, follower, property));
        });
        if (leader != kNoViewport) hand(scene.viewport(leader), follower);
    }
}

void settleWindows(const Scene& before, Scene& scene) {
    // A frame brings its own window, in each viewport that turns to it.
    const auto changedLayersOf = [](const Viewport& was, const Viewport& now) {
        std::vector<const Layer*> layers;
        for (std::size_t index = 0; index < std::min(was.layers.size(), now.layers.size()); ++index) {
            const Layer& old = was.layers[index];
            const Layer& layer = now.layers[index];
            if (old.displaySet == layer.displaySet && old.frame == layer.frame &&
                (old.slicePresentation != layer.slicePresentation || old.fusion != layer.fusion))
                layers.push_back(&layer);
        }
        return layers;
    };
    handOn(
        before, scene, Sync::Window,
        [&](const Viewport& was, const Viewport& now) { return !changedLayersOf(was, now).empty(); },
        [&](const Viewport& leader, Viewport& follower) {
            for (const Layer* layer : changedLayersOf(before.viewport(leader.id), leader))
                followLayer(leader, *layer, follower);
        });
    handOn(
        before, scene, Sync::Window,
        [](const Viewport& was, const Viewport& now) {
            return was.base().volumeProperty.projectionWindow != now.base().volumeProperty.projectionWindow;
        },
        followSuvRange);
}

void settleOrientations(const Scene& before, Scene& scene) {
    // A stack has no say in the planes, and a plane whose series has moved has none either.
    handOn(
        before, scene, Sync::Orientation,
        [&](const Viewport& was, const Viewport& now) {
            const bool holdsStill = before.registrations != scene.registrations && !now.base().placement.fixed;
            return now.isMpr() && (was.slice()->axes != now.slice()->axes || holdsStill);
        },
        followAxes);
    handOn(
        before, scene, Sync::Orientation,
        [](const Viewport& was, const Viewport& now) {
            return now.isPlane() && turnsAndSlabOf(*was.slice()) != turnsAndSlabOf(*now.slice());
        },
        [](const Viewport& leader, Viewport& follower) {
            turnsAndSlabOf(*follower.slice()) = turnsAndSlabOf(*leader.slice());
        });
}

}  // namespace

void follow(const Scene& scene, const Viewport& leader, Viewport& follower, Sync property) {
    if (!canSync(leader, follower, property)) return;
    if (property == Sync::Orientation) {
        followAxes(leader, follower);
        turnsAndSlabOf(*follower.slice()) = turnsAndSlabOf(*leader.slice());
    } else if (property == Sync::Zoom) {
        followZoom(scene, leader, follower);
    } else if (property == Sync::Window) {
        for (const Layer& layer : leader.layers) followLayer(leader, layer, follower);
        followSuvRange(leader, follower);
    } else if (property == Sync::Frame) {
        followFrame(leader.base(), follower);
    } else if (property == Sync::Camera && !leader.volume()->beforeFlight && !follower.volume()->beforeFlight) {
        // A flight goes its own way, so that another viewport can watch from outside.
        follower.volume()->camera = cameraFor(scene, follower.base(), leader.base(), leader.volume()->camera);
    }
}

Camera cameraFor(const Scene& scene, const Layer& to, const Layer& from, Camera camera) {
    if (areTrulyAligned(scene, from, to)) return camera.movedBy(motionBetween(from, to));
    const double scale = to.grid().radiusMm() / from.grid().radiusMm();
    for (PatientPoint* point : {&camera.eye, &camera.lookAt})
        *point = to.grid().centre() + (*point - from.grid().centre()) * scale;
    return camera;
}

ViewportId zoomLeaderOf(const Scene& scene, ViewportId view) {
    const Viewport& own = scene.viewport(view);
    for (const Viewport& other : scene.viewports) {
        if (other.id == view || (own.isPlane() && own.slice()->hasOwnFrame())) break;
        if (areSynced(own, other, Sync::Zoom) && scene.screen.cellOf(other.id) && areAligned(own.base(), other.base()))
            return other.id;
    }
    return view;
}

void wantFrame(Scene& scene, ViewportId view, int frame) {
    Viewport& leader = scene.viewport(view);
    turnToFrame(leader.base(), frame);
    for (Viewport& follower : scene.viewports) {
        if (areSynced(leader, follower, Sync::Frame)) followFrame(leader.base(), follower);
    }
}

void settleSync(const Scene& before, Scene& scene) {
    settleWindows(before, scene);
    settleOrientations(before, scene);
    const auto following = [&](Sync property) {
        return [&scene, property](const Viewport& leader, Viewport& follower) {
            follow(scene, leader, follower, property);
        };
    };
    handOn(
        before, scene, Sync::Zoom,
        [](const Viewport& was, const Viewport& now) {
            const auto fieldOf = [](const SliceView& own) {
                return std::tuple(own.fixedScale ? 0 : own.zoom, own.panMm, own.fixedScale);
            };
            return now.isPlane() && fieldOf(*was.slice()) != fieldOf(*now.slice());
        },
        following(Sync::Zoom));
    handOn(
        before, scene, Sync::Camera,
        [](const Viewport& was, const Viewport& now) {
            return now.isVolume() && was.volume()->camera != now.volume()->camera;
        },
        following(Sync::Camera));
    if (before.registrations != scene.registrations) realignPositions(scene);
}

}  // namespace trivox
