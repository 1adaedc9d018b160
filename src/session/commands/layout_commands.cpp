#include "scene/layout/arrangements.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync.h"
#include "scene/layout/volume_views.h"
#include "session/commands/command_table.h"
#include "session/opening.h"

namespace trivox {
namespace {

const Parameter kCell{"cell", Parameter::Type::Whole, 1, kMaxCells* kMaxMonitors};
const Parameter kSeries{"series", Parameter::Type::Text};

std::size_t cellNumbered(const Scene& scene, int number) {
    if (number > std::ssize(scene.screen.cells))
        throw FileError("The layout", fmt::format("it has no cell {}", number),
                        fmt::format("Choose one from 1 to {}.", scene.screen.cells.size()));
    return number - 1;
}

/// By its UID, or by a description that no other has.
DisplaySetPtr listedSeries(const Session& session, const std::string& name) {
    const std::vector<DisplaySetPtr>& all = session.catalogue->displaySets;
    auto found = std::ranges::find(all, name, &DisplaySet::uid);
    if (found == all.end() && std::ranges::count(all, name, &DisplaySet::description) == 1)
        found = std::ranges::find(all, name, &DisplaySet::description);
    if (found == all.end())
        throw FileError(name, "it is the UID of no listed series, nor the description of just one",
                        "List them with trivox-cli info.");
    return *found;
}

void addArrangements(CommandTable& table) {
    table.into("View#layout");
    const auto add = [&](Arrangement arrangement, const char* label, const char* shortcut) {
        const bool isVolumes = arrangement == Arrangement::Volumes;
        table.add(
            fmt::format("layout-{}", kArrangementNames[static_cast<std::size_t>(arrangement)]), label, shortcut,
            [=](Scene& s) {
                if (isVolumes && !canArrange(s, arrangement)) addContrastingView(s);
                arrange(s, arrangement);
            },
            [=](const Scene& s) { return isArranged(s, arrangement); },
            [=](const Scene& s) {
                return canArrange(s, arrangement) || (isVolumes && canArrange(s, Arrangement::FourViews));
            });
    };
    add(Arrangement::FourViews, "Four views", "F2");
    add(Arrangement::OneLarge, "One large, three small", "F3");
    add(Arrangement::Slices, "Three slices", "F4");
    add(Arrangement::Single, "Single view", "F5");
    add(Arrangement::Volumes, "3D views side by side", "F8");
    add(Arrangement::Compare, "Compared series side by side", "F12");
    add(Arrangement::Curved, "Curved MPR", "Shift+F12");
    table.add("next-view", "Next view", "V", activateNext);
}

void addCellCommands(CommandTable& table) {
    table.into("View/Grid#cells");
    for (const auto& [rows, columns] :
         {std::pair{1, 2}, {1, 3}, {2, 1}, {2, 2}, {2, 3}, {2, 4}, {3, 3}, {3, 4}, {4, 4}})
        table.add(fmt::format("grid-{}x{}", rows, columns), fmt::format("Grid of {} × {}", rows, columns), "",
                  [rows = rows, columns = columns](Scene& s) { arrangeGrid(s, rows, columns); });
    table.addWith(
        "grid", "Grid",
        {{"rows", Parameter::Type::Whole, 1, kMaxGridSide}, {"columns", Parameter::Type::Whole, 1, kMaxGridSide}},
        [](Scene& s, const Values& values) { arrangeGrid(s, values.whole(0), values.whole(1)); });
    table.addWith("select-cell", "Choose view", {kCell}, [](Scene& s, const Values& values) {
        const ViewportId view = s.screen.cells[cellNumbered(s, values.whole(0))].viewport;
        if (view == kNoViewport)
            throw FileError("The layout", fmt::format("its cell {} is empty", values.whole(0)),
                            "Show a series there first.");
        s.activeViewport = view;
    });
    table.addWith("close-cell", "Close cell", {kCell}, [](Scene& s, const Values& values) {
        const std::size_t cell = cellNumbered(s, values.whole(0));
        if (s.screen.cells[cell].viewport == kNoViewport) return s.screen.remove(cell);
        closeViewport(s, s.screen.cells[cell].viewport);
    });
    table.addWith("move-divider", "Move divider",
                  {Parameter::oneOf("edge", std::array{"right", "bottom"}),
                   {"position", Parameter::Type::Number, 0, 1, "of the screen"}},
                  [](Scene& s, const Values& values) {
                      const Rect own = s.screen.cells[s.screen.cellOf(s.activeViewport).value_or(0)].rect;
                      const int axis = values.whole(0);
                      for (const Divider& divider : s.screen.dividers()) {
                          const double middle = (own.low[1 - axis] + own.high[1 - axis]) / 2;
                          if (divider.monitor == s.activeMonitor() && divider.axis == axis &&
                              std::abs(divider.at - own.high[axis]) < 1e-6 && middle > divider.span[0] &&
                              middle < divider.span[1])
                              return s.screen.move(divider, values.number(1));
                      }
                  });

    table.into("View/Show as#cells");
    for (const ViewportKind kind : {ViewportKind::Stack, ViewportKind::Axial, ViewportKind::Coronal,
                                    ViewportKind::Sagittal, ViewportKind::Volume, ViewportKind::Curved}) {
        const auto index = static_cast<std::size_t>(kind);
        table.add(
            fmt::format("show-as-{}", kViewportKindNames[index]),
            std::array{"Axial MPR", "Coronal MPR", "Sagittal MPR", "3D view", "Stack of acquired images",
                       "Curved view"}[index],
            "", [=](Scene& s) { changeKind(s, s.activeViewport, kind); },
            [=](const Scene& s) { return kindOf(s.active()) == kind; },
            [=](const Scene& s) { return canBecome(s, s.activeViewport, kind); });
    }
    table.into("View#cells");
    for (const int axis : {0, 1}) {
        table.add(
            axis == 0 ? "split-right" : "split-down", axis == 0 ? "Split to the right" : "Split downwards",
            axis == 0 ? "Ctrl+\\" : "", [=](Scene& s) { splitViewport(s, s.activeViewport, axis); }, {},
            [=](const Scene& s) {
                const auto cell = s.screen.cellOf(s.activeViewport);
                return cell && Screen(s.screen).split(*cell, axis);
            });
    }
    table.add(
        "close-viewport", "Close this viewport", "", [](Scene& s) { closeViewport(s, s.activeViewport); }, {},
        [](const Scene& s) { return s.screen.viewports().size() > 1; });
}

void addSeriesCommands(CommandTable& table) {
    table.addRun("show-series", "Show a listed series in a cell", "", {kCell, kSeries},
                 [](Session& session, const Values& values) {
                     openSeries(session, listedSeries(session, values.text(1)),
                                cellNumbered(session.scene(), values.whole(0)));
                 });
    table.addRun(
        "open-series", "Open a listed series, as a click in the list does", "", {kSeries},
        [](Session& session, const Values& values) { openSeries(session, listedSeries(session, values.text(0))); });
    table.addRun("fuse-series", "Fuse a listed series", "", {kSeries}, [](Session& session, const Values& values) {
        joinSeries(session, listedSeries(session, values.text(0)), {Joining::Fused});
    });
    table.addRun("compare-series", "Compare with a listed series", "", {kSeries},
                 [](Session& session, const Values& values) {
                     joinSeries(session, listedSeries(session, values.text(0)), {Joining::Compared});
                 });
}

void addSyncCommands(CommandTable& table) {
    table.into("View/Sync#cells");
    constexpr std::array kIds{"link-scrolling", "link-orientation", "link-zoom",
                              "link-window",    "link-cameras",     "link-frame"};
    constexpr std::array kLabels{"Sync position", "Sync orientation and slab", "Sync zoom and pan",
                                 "Sync window",   "Sync 3D cameras",           "Sync frame"};
    for (std::size_t index = 0; index < kIds.size(); ++index) {
        const auto property = static_cast<Sync>(index);
        const auto viewOf = [=](const Scene& s) {
            return property == Sync::Camera && s.has3d() ? s.volumeInUse() : s.activeViewport;
        };
        const auto isOn = [=](const Scene& s) { return isSyncOn(s, viewOf(s), property); };
        table.add(
            kIds[index], kLabels[index], "", [=](Scene& s) { switchSync(s, viewOf(s), property, !isOn(s)); }, isOn,
            [=](const Scene& s) { return canSwitchSync(s, viewOf(s), property); });
    }
    table.add(
        "clear-offsets", "Remove the scroll offsets", "",
        [](Scene& s) {
            const ViewportId leader =
                s.inUse([&](const Viewport& own) { return offsetMmOf(s, own.base().displaySet) == Vec3(0); });
            s.offsets.clear();
            if (leader != kNoViewport) setCrosshair(s, leader, s.viewport(leader).position);
        },
        {}, [](const Scene& s) { return !s.offsets.empty(); });
    table.addWith("sync-group", "Sync",
                  {Parameter::oneOf("property", kSyncNames), {"group", Parameter::Type::Whole, 0, kMaxViewports}},
                  [](Scene& s, const Values& values) {
                      joinGroup(s, s.activeViewport, values.choice<Sync>(0), values.whole(1));
                  });
}

}  // namespace

void addLayoutCommands(CommandTable& table) {
    addArrangements(table);
    addCellCommands(table);
    addSeriesCommands(table);
    addSyncCommands(table);
}

}  // namespace trivox
