#include <fmt/format.h>

#include <algorithm>

#include "interaction/tools/drags.h"
#include "scene/layout/image_numbers.h"
#include "scene/layout/key_images.h"
#include "scene/layout/viewports.h"
#include "scene/presentation/presenting.h"
#include "session/commands/command_table.h"
#include "session/hanging.h"
#include "session/objects.h"
#include "session/session.h"

namespace trivox {
namespace {

void goToStage(Session& session, int stage) {
    Hanging wish = hangingOf(session.scene());
    wish.stage = stage;
    wish.showsPrior = false;
    hang(session, wish);
}

void addHangingCommands(CommandTable& table) {
    table.into("Reading#stages", [](const Scene& s) { return s.hanging.has_value(); });
    for (const int step : {1, -1}) {
        table.addRun(
            step > 0 ? "next-stage" : "previous-stage", step > 0 ? "Next stage" : "Previous stage",
            step > 0 ? "Ctrl+PageDown" : "Ctrl+PageUp", {},
            [=](Session& session, const Values&) { goToStage(session, session.scene().hanging->stage + step); },
            [=](const Scene& s) {
                return s.hanging->stage + step >= 0 && s.hanging->stage + step < std::ssize(s.hanging->stageNames);
            });
    }
    table.addRun(
        "stage", "Stage", "", {{"stage", Parameter::Type::Whole, 1, 1e6}}, [](Session& session, const Values& values) {
            const std::size_t count = session.scene().hanging->stageNames.size();
            if (values.number(0) > static_cast<double>(count))
                throw FileError("The protocol", fmt::format("it has no stage {} for this study", values.whole(0)),
                                fmt::format("Choose one from 1 to {}.", count));
            goToStage(session, values.whole(0) - 1);
        });
    for (const int step : {1, -1}) {
        // The first press brings a prior that is not on show yet.
        const auto priorAfter = [=](const Hanging& now) { return now.prior + (now.showsPrior ? step : 0); };
        table.addRun(
            step > 0 ? "earlier-prior" : "later-prior", step > 0 ? "Earlier prior" : "Later prior",
            step > 0 ? "Alt+PageDown" : "Alt+PageUp", {},
            [=](Session& session, const Values&) {
                Hanging wish = *session.scene().hanging;
                wish.prior = priorAfter(wish);
                wish.showsPrior = true;
                hang(session, wish);
            },
            [=](const Scene& s) {
                return priorAfter(*s.hanging) >= 0 && priorAfter(*s.hanging) < s.hanging->priorCount;
            });
    }
    table.into("Reading#protocols");
    table
        .addRun("hang", "Hang the study afresh", "Ctrl+H", {},
                [](Session& session, const Values&) {
                    hang(session, {hangingOf(session.scene()).study, ""});
                })
        .isEnabled = [](const Session& session) {
        return !session.scene().isEmpty() && !session.catalogue->displaySets.empty();
    };
    table.addRun("protocol", "Hang with a protocol", "", {{"name", Parameter::Type::Text}},
                 [](Session& session, const Values& values) {
                     hang(session, {hangingOf(session.scene()).study, values.text(0)});
                 });
    table.addRun("open-object", "Open a listed object", "", {{"object", Parameter::Type::Text}},
                 [](Session& session, const Values& values) {
                     const std::vector<DisplaySetPtr>& objects = session.catalogue->objects;
                     const auto found = std::ranges::find(objects, values.text(0), &DisplaySet::uid);
                     if (found == objects.end())
                         throw FileError(values.text(0), "it is the UID of no listed object",
                                         "List them with trivox-cli info --json.");
                     openObject(session, *found);
                 });
}

/// Within its study, in the order of the list, and round again.
void stepSeries(Session& session, int step) {
    const Scene& scene = session.scene();
    const DisplaySetPtr own = scene.activeLayer().displaySet;
    std::vector<DisplaySetPtr> all;
    for (const Candidate& candidate : Reading::of(*session.catalogue, own).current) {
        if (candidate.displaySet->load && (all.empty() || all.back() != candidate.displaySet))
            all.push_back(candidate.displaySet);
    }
    if (all.empty()) return;
    const std::ptrdiff_t at = std::ranges::find(all, own) - all.begin();
    const DisplaySetPtr next = at == std::ssize(all) ? all[0] : all[(at + step + all.size()) % all.size()];
    if (next != own) openSeries(session, next, scene.screen.cellOf(scene.activeViewport));
}

void addSteppingCommands(CommandTable& table) {
    table.into("Reading#series");
    for (const int step : {1, -1}) {
        table.addRun(
            step > 0 ? "next-series" : "previous-series", step > 0 ? "Next series" : "Previous series",
            step > 0 ? "Right" : "Left", {}, [=](Session& session, const Values&) { stepSeries(session, step); },
            [](const Scene& s) { return s.active().isStack(); });
    }
    for (const int step : {-1, 1}) {
        table.add(
            step < 0 ? "first-image" : "last-image", step < 0 ? "First image" : "Last image", step < 0 ? "Home" : "End",
            [=](Scene& s) { scrollView(s, s.activeViewport, step * 1'000'000); }, {},
            [](const Scene& s) { return s.active().isPlane(); });
    }
    table.addWith("go-to-image", "Go to image", {{"number", Parameter::Type::Whole, 1, 1e9}},
                  [](Scene& s, const Values& values) { goToImage(s, s.activeViewport, values.whole(0)); });
}

void addKeyImageCommands(CommandTable& table) {
    table.into("Reading#keys");
    table.add(
        "mark-key-image", "Mark as a key image", "Alt+K",
        [](Scene& s) {
            const KeyImage marked = keyImageOf(s, s.activeViewport);
            addKeyImage(s, marked);
            s.shownKeyImage = std::ranges::find(s.keyImages, marked) - s.keyImages.begin();
        },
        {}, [](const Scene& s) { return canBeKeyImage(s.active()); });
    table.add(
        "clear-presentation-state", "Take the presentation state off", "",
        [](Scene& s) { removePresentationState(s, s.activeViewport); }, {},
        [](const Scene& s) { return s.activeLayer().presentationState != nullptr; });
    table.into("Reading#keys", [](const Scene& s) { return !s.keyImages.empty(); });
    for (const int step : {1, -1}) {
        table.add(step > 0 ? "next-key-image" : "previous-key-image",
                  step > 0 ? "Next key image" : "Previous key image",
                  step > 0 ? "Ctrl+Shift+PageDown" : "Ctrl+Shift+PageUp", [=](Scene& s) {
                      const std::size_t count = s.keyImages.size();
                      goToKeyImage(s, (s.shownKeyImage.value_or(step > 0 ? count - 1 : 0) + count + step) % count);
                  });
    }
    const auto indexOf = [](const Scene& s, const Values& values) {
        if (values.whole(0) > std::ssize(s.keyImages))
            throw FileError("The scene", fmt::format("it has no key image {}", values.whole(0)),
                            fmt::format("Choose one from 1 to {}.", s.keyImages.size()));
        return values.whole(0) - 1;
    };
    const Parameter number{"number", Parameter::Type::Whole, 1, kMaxKeyImages};
    table.addWith("go-to-key-image", "Go to key image", {number},
                  [=](Scene& s, const Values& values) { goToKeyImage(s, indexOf(s, values)); });
    table.addWith("delete-key-image", "Delete key image", {number}, [=](Scene& s, const Values& values) {
        s.keyImages.erase(s.keyImages.begin() + indexOf(s, values));
        s.shownKeyImage.reset();
    });
}

void addScaleCommands(CommandTable& table) {
    table.into("Slices#scale", [](const Scene& s) { return s.active().isPlane(); });
    const auto isActual = [](const Scene& s) { return s.active().slice()->fixedScale == FixedScale{}; };
    table.add(
        "actual-pixels", "100%, or fit", "Shift+Z",
        [=](Scene& s) { setFixedScale(s, s.activeViewport, isActual(s) ? std::nullopt : std::optional(FixedScale{})); },
        isActual);
    for (const int step : {1, -1}) {
        table.addRun(step > 0 ? "next-part" : "previous-part", step > 0 ? "Next part at 100%" : "Previous part at 100%",
                     step > 0 ? "Shift+PageDown" : "Shift+PageUp", {}, [=](Session& session, const Values&) {
                         session.document.apply("Step at 100%", [&](Scene& s) {
                             stepThroughImage(s, s.activeViewport, step, session.monitors);
                         });
                     });
    }
}

}  // namespace

void addReadingCommands(CommandTable& table) {
    addHangingCommands(table);
    addSteppingCommands(table);
    addKeyImageCommands(table);
    addScaleCommands(table);
    table.into("Reading#list");
    table
        .addRun("next-patient", "Mark as read, and open the next patient", "Ctrl+N", {},
                [](Session& session, const Values&) { session.worklist.openNext(); })
        .isEnabled = [](const Session& session) { return session.studyList().has_value(); };
}

}  // namespace trivox
