#include "scene/layout/named_layout.h"

#include "scene/layout/arrangements.h"
#include "scene/presentation/defaults.h"

namespace trivox {

NamedLayout NamedLayout::of(const Scene& scene, const std::string& name) {
    NamedLayout named{name, {}};
    for (const Cell& cell : scene.screen.on(scene.activeMonitor()).cells) {
        const Viewport* viewport = scene.find(cell.viewport);
        named.places.push_back({cell.rect, viewport != nullptr ? kindOf(*viewport) : ViewportKind::Stack});
    }
    const std::array<ViewportId, 4> four = fourViewsOf(scene);
    for (std::size_t plane = 0; plane < named.slabs.size(); ++plane) {
        if (four[plane] != kNoViewport) named.slabs[plane] = scene.viewport(four[plane]).slice()->slab;
    }
    if (four[3] != kNoViewport && scene.layerOf(four[3]).volumeProperty.mode != RenderMode::Custom)
        named.mode = scene.layerOf(four[3]).volumeProperty.mode;
    return named;
}

std::vector<NamedLayout::Place> NamedLayout::placesOf(const Screen& kinds) {
    std::vector<Place> places;
    places.reserve(kinds.cells.size());
    for (const Cell& cell : kinds.cells) places.push_back({cell.rect, static_cast<ViewportKind>(cell.viewport)});
    return places;
}

void NamedLayout::applyTo(Scene& scene) const {
    const int monitor = scene.activeMonitor();
    std::vector<ViewportId> offered = scene.screen.on(monitor).viewports();
    if (std::ranges::any_of(places, [](const Place& place) { return place.kind <= ViewportKind::Volume; })) {
        if (!canArrange(scene, Arrangement::FourViews)) return;
        const std::array<ViewportId, 4> four = completeFourViews(scene);
        for (std::size_t plane = 0; plane < slabs.size(); ++plane)
            scene.viewport(four[plane]).slice()->slab = slabs[plane];
        if (mode) chooseMode(scene.layerOf(four[3]), *mode);
        offered.insert(offered.begin(), four.begin(), four.end());
    }
    for (const Viewport& own : scene.viewports) offered.push_back(own.id);
    Screen screen;
    for (const Place& place : places) {
        const auto found = std::ranges::find_if(offered, [&](ViewportId view) {
            return kindOf(scene.viewport(view)) == place.kind && !screen.cellOf(view);
        });
        screen.cells.push_back({place.rect, found != offered.end() ? *found : kNoViewport});
    }
    // A series that is open in its four views fills the first of a grid of stacks.
    if (screen.viewports().empty()) {
        screen.cells[0].viewport = scene.activeViewport;
        changeKind(scene, scene.activeViewport, places[0].kind);
    }
    scene.screen.fill(monitor, screen);
    scene.activeViewport = screen.viewports()[0];
    scene.isMaximised = false;
}

const std::vector<NamedLayout>& builtInLayouts() {
    constexpr Slab kThick{15, SlabMode::Maximum};
    const auto kinds = [](std::initializer_list<int> numbers) {
        std::vector<ViewportId> ids;
        for (const int number : numbers) ids.push_back(ViewportId{number});
        return ids;
    };
    static const std::vector<NamedLayout> layouts{
        {"Four views", NamedLayout::placesOf(Screen::even(kinds({0, 1, 2, 3})))},
        {"Large axial", NamedLayout::placesOf(Screen::oneLarge(kinds({0, 1, 2, 3})))},
        {"Large 3D", NamedLayout::placesOf(Screen::oneLarge(kinds({3, 0, 1, 2})))},
        {"Three slices", NamedLayout::placesOf(Screen::even(kinds({0, 1, 2})))},
        {"Angiography", NamedLayout::placesOf(Screen::even(kinds({0, 1, 2, 3}))), {Slab{}, kThick, kThick}},
        {"Large MIP", NamedLayout::placesOf(Screen::oneLarge(kinds({3, 0, 1, 2}))), {}, RenderMode::Mip},
    };
    return layouts;
}

}  // namespace trivox
