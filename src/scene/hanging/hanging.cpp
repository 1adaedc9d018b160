#include "scene/hanging/hanging.h"

#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/layout/sync_following.h"
#include "scene/model/fusing.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"
#include "scene/presentation/defaults.h"
#include "scene/presentation/framing.h"
#include "scene/presentation/slicing.h"
#include "transfer/window_presets.h"

namespace trivox {
namespace {

class Hanger {
public:
    Hanger(Scene& scene, const std::vector<PlannedCell>& cells) : scene_(scene), cells_(cells) {}

    /// The current study's first, since the oldest viewport says which that is.
    void open(const std::vector<std::vector<Layer>>& layers) {
        closeAllViewports(scene_);
        for (const PlannedCell& cell : cells_) scene_.screen.cells.push_back({cell.rect, kNoViewport, cell.monitor});
        for (const bool isPrior : {false, true}) {
            for (std::size_t cell = 0; cell < cells_.size(); ++cell) {
                if (cells_[cell].wish.isPrior != isPrior || layers[cell].empty()) continue;
                order_.push_back(cell);
                openCell(cell, layers[cell]);
            }
        }
    }

    void link() {
        for (const std::size_t cell : order_) viewportIn(cell).sync = cells_[cell].wish.sync.value_or(SyncGroups{});
        for (const std::size_t cell : order_) {
            if (!cells_[cell].wish.sync) linkWithItsPlanes(cell);
            if (cells_[cell].twin.displaySet) linkWithTwin(cell);
        }
        shareScaleOfMammograms();
    }

    /// At the level that was being read, if there was one.
    void place(const Viewport& left) {
        Viewport& first = viewportIn(order_[0]);
        const auto isAcquired = [&](std::size_t cell) {
            const Viewport& own = viewportIn(cell);
            return own.isPlane() &&
                   own.slice()->kind == orientationOf(acquiredAxes(own.base().volume->geometry()).normal());
        };
        const auto active = std::ranges::find_if(order_, isAcquired);
        scene_.activeViewport = active != order_.end() ? viewportIn(*active).id : first.id;
        if (!left.layers.empty() && hasPlace(*first.base().displaySet) &&
            areTrulyAligned(scene_, left.base(), first.base())) {
            const PatientPoint same = motionBetween(left.base(), first.base())(left.position);
            if (first.extent().contains(same)) first.position = same;
        }
        std::vector<ViewportId> waiting;
        waiting.reserve(order_.size());
        for (const std::size_t cell : order_) waiting.push_back(viewportIn(cell).id);
        for (const std::size_t cell : order_) {
            const Viewport& own = viewportIn(cell);
            takePlace(scene_, own.id, waiting);
            waiting.erase(waiting.begin());
            if (!cells_[cell].wish.sync && own.isStack() && own.sync[Sync::Zoom] == 0) syncZoomIfAlike(scene_, own.id);
        }
    }

private:
    Viewport& viewportIn(std::size_t cell) { return scene_.viewport(scene_.screen.cells[cell].viewport); }

    void openCell(std::size_t cell, const std::vector<Layer>& layers) {
        const ProtocolCell& wish = cells_[cell].wish;
        Viewport made = makeViewport(scene_, {layers[0]}, wish.kind);
        made.sync = {{}};
        made.layers.resize(1);

        const ViewportId view = scene_.screen.cells[cell].viewport = addViewport(scene_, std::move(made));
        for (const Layer& layer : std::span(layers).subspan(1)) fuse(scene_, view, layer);

        Viewport& own = scene_.viewport(view);
        Layer& base = own.base();
        if (own.isVolume()) {
            if (isEmission(*base.displaySet)) own.volume()->camera.isOrthographic = true;
            return;
        }
        // A series that was left in a window of another stage, or under a colleague's state, starts afresh.
        const bool hasOwnWindow =
            std::ranges::count(kCtWindows, base.slicePresentation.window, &WindowPreset::window) == 0 &&
            !base.presentationState && base.displaySet->frameCount == 1;
        if (!hasOwnWindow) base.slicePresentation = layers[0].slicePresentation;
        base.presentationState = nullptr;
        if (wish.window) {
            base.slicePresentation.window = wish.window->remapped(1 / shownScaleOf(base), 0);
            base.slicePresentation.curve = nullptr;
        }
        SliceView& slice = *own.slice();
        slice = {.kind = slice.kind,
                 .axes = slice.axes,
                 .isStack = slice.isStack,
                 .slab = wish.slab,
                 .alignment = wish.chestWall};
        resetView(scene_, view);
    }

    /// Planes and 3D views of one study make a crosshair, unless they are of one kind.
    void linkWithItsPlanes(std::size_t cell) {
        Viewport& own = viewportIn(cell);
        for (const std::size_t earlier : order_) {
            if (earlier == cell) return;
            const Viewport& other = viewportIn(earlier);
            if (cells_[earlier].wish.isPrior != cells_[cell].wish.isPrior) continue;
            if (own.isStack() && other.isStack() && own.base().displaySet == other.base().displaySet &&
                own.base().frame == other.base().frame)
                own.sync[Sync::Frame] = groupToJoin(scene_, other.id, Sync::Frame);
            if (own.isStack() || other.isStack() || kindOf(own) == kindOf(other)) continue;
            for (const Sync property : {Sync::Orientation, Sync::Window, Sync::Frame})
                own.sync[property] = groupToJoin(scene_, other.id, property);
            return;
        }
    }

    void linkWithTwin(std::size_t cell) {
        const PlannedCell& planned = cells_[cell];
        const auto twin = std::ranges::find_if(order_, [&](std::size_t other) {
            const PlannedCell& candidate = cells_[other];
            return candidate.base == planned.twin && candidate.wish.fusedSelector == planned.wish.fusedSelector &&
                   candidate.wish.kind == planned.wish.kind && candidate.wish.window == planned.wish.window;
        });
        if (twin == order_.end()) return;
        Viewport& own = viewportIn(cell);
        Viewport& leader = viewportIn(*twin);
        const bool hasDepth = canSync(own, leader, Sync::Position) && planned.wish.chestWall == Alignment::Centre;
        if (hasDepth) alignRoughly(scene_, own.base(), own.extent(), leader);
        if (!hasDepth && own.isPlane() && own.base().displaySet->hasSpacing && leader.base().displaySet->hasSpacing)
            shareScale({*twin, cell});
        if (planned.wish.sync) return;
        // Radiographs and MR have no scale of values that would hold from one day to another.
        const bool hasUnits = !shownUnitsOf(own.base()).empty();
        for (const auto& [property, isWanted] :
             {std::pair{Sync::Orientation, hasDepth}, {Sync::Zoom, own.isPlane()}, {Sync::Window, hasUnits}}) {
            if (!isWanted) continue;
            own.sync[property] = groupToJoin(scene_, leader.id, property);
            follow(scene_, leader, own, property);
        }
    }

    /// Each is fitted as if it were as large as the largest.
    void shareScale(const std::vector<std::size_t>& cells) {
        Vec2 fieldMm(0);
        const auto turned = [&](std::size_t cell, const Vec2& sides) {
            return viewportIn(cell).slice()->quarterTurns % 2 == 0 ? sides : Vec2(sides.y, sides.x);
        };
        for (const std::size_t cell : cells)
            fieldMm =
                glm::max(fieldMm, turned(cell, sidesMmOf(viewportIn(cell).extent(), viewportIn(cell).slice()->axes)));
        for (const std::size_t cell : cells) viewportIn(cell).slice()->fieldMm = turned(cell, fieldMm);
    }

    void shareScaleOfMammograms() {
        std::vector<std::size_t> scaled;
        const int group = freeGroup(scene_, Sync::Zoom);
        for (const std::size_t cell : order_) {
            Viewport& own = viewportIn(cell);
            if (!own.isPlane() || own.slice()->alignment == Alignment::Centre) continue;
            // Each view has its own compression, whatever frame of reference the unit writes.
            own.sync[Sync::Position] = 0;
            if (!cells_[cell].wish.sync) own.sync[Sync::Zoom] = group;
            if (own.base().displaySet->hasSpacing) scaled.push_back(cell);
        }
        shareScale(scaled);
    }

    Scene& scene_;
    const std::vector<PlannedCell>& cells_;
    std::vector<std::size_t> order_;  ///< Of the cells that are filled, as their viewports were opened.
};

}  // namespace

void hangStage(Scene& scene, const PlannedStage& stage, const std::vector<std::vector<Layer>>& layers) {
    const Viewport left = scene.isEmpty() ? Viewport{} : scene.active();
    Hanger hanger(scene, stage.cells);
    hanger.open(layers);
    hanger.link();
    hanger.place(left);
}

}  // namespace trivox
