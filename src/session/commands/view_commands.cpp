#include "interaction/tools/drags.h"
#include "scene/layout/positions.h"
#include "scene/layout/sync_following.h"
#include "scene/presentation/framing.h"
#include "session/commands/command_table.h"
#include "session/session.h"

namespace trivox {
namespace {

void addFrameCommands(CommandTable& table) {
    table.into("View#frames", [](const Scene& s) { return s.activeLayer().displaySet->frameCount > 1; });
    const auto isPlaying = [](const Session& session) {
        return !session.scene().isEmpty() && session.cine.isPlaying(session.scene(), session.scene().activeViewport);
    };
    table
        .addRun("cine", "Play or pause the frames", "Space", {},
                [=](Session& session, const Values&) {
                    session.cine.play(session.scene(), session.scene().activeViewport, !isPlaying(session));
                })
        .isChecked = isPlaying;
    table.addRun("cine-all", "Play or pause all viewports", "Shift+Space", {}, [](Session& session, const Values&) {
        const Scene& scene = session.scene();
        const bool isOn = !session.cine.nextTurn(scene);
        for (const ViewportId view : scene.screen.viewports())
            session.cine.play(scene, view, isOn && !scene.viewport(view).isDocument());
    });
    for (const int step : {-1, 1}) {
        table.add(step < 0 ? "previous-frame" : "next-frame", step < 0 ? "Previous frame" : "Next frame",
                  step < 0 ? "," : ".", [=](Scene& s) {
                      const Layer& layer = s.activeLayer();
                      const int count = layer.displaySet->frameCount;
                      wantFrame(s, s.activeViewport, (layer.wantedFrame.value_or(layer.frame) + step + count) % count);
                  });
    }
    table.addWith("set-frame", "Frame", {{"frame", Parameter::Type::Whole, 0, 1e9, "counted from 0"}},
                  [](Scene& s, const Values& values) {
                      const int count = s.activeLayer().displaySet->frameCount;
                      if (values.whole(0) >= count)
                          throw FileError("The series", fmt::format("it has no frame {}", values.whole(0)),
                                          fmt::format("Choose one from 0 to {}.", count - 1));
                      wantFrame(s, s.activeViewport, values.whole(0));
                  });
}

}  // namespace

void addViewCommands(CommandTable& table) {
    table.into("View#reset");
    table.add("reset", "Reset views", "R", [](Scene& s) {
        for (const Viewport& viewport : s.viewports) {
            resetView(s, viewport.id);
            if (viewport.isMpr()) alignPlanes(s, viewport.id, true);
        }
    });
    table.add("reset-viewport", "Reset this viewport", "", [](Scene& s) { resetView(s, s.activeViewport); });
    table.addWith("scroll", "Scroll", {{"steps", Parameter::Type::Whole, -1000, 1000, "slices"}},
                  [](Scene& s, const Values& values) {
                      if (!s.active().isVolume()) scrollView(s, s.activeViewport, values.whole(0));
                  });
    table.addWith("find-point", "Find a point in every series", {{"point", Parameter::Type::Point, -1e12, 1e12, "mm"}},
                  [](Scene& s, const Values& values) {
                      findPoint(s, s.activeViewport, nearestInside(s.active(), values.point(0)));
                  });

    table.into("View#overlays");
    table.addSwitch("show-crosshair", "Show crosshair", "C", [](auto& s) -> auto& { return s.display.showsCrosshair; });
    table.add("cycle-text", "Text: all, minimal, none", "T",
              [](Scene& s) { s.display.text = static_cast<TextLevel>((static_cast<int>(s.display.text) + 1) % 3); });
    table.addSwitch("show-overlay-planes", "Show the files' overlay planes", "",
                    [](auto& s) -> auto& { return s.display.showsOverlayPlanes; });
    table.addSwitch("show-shutters", "Apply the files' shutters", "",
                    [](auto& s) -> auto& { return s.display.showsShutters; });
    table.addSwitch("show-identity", "Show patient identity", "Ctrl+I",
                    [](auto& s) -> auto& { return s.display.showsIdentity; });
    addFrameCommands(table);
}

}  // namespace trivox
