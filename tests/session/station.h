#pragma once

#include "interaction/overlays/view_overlay.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/scene_request.h"
#include "scene/presentation/slicing.h"
#include "session/commands/command.h"
#include "session/hanging.h"
#include "session/session.h"
#include "tests/support/dicom_folder.h"
#include "tests/support/made_studies.h"

namespace trivox::test {

/// A session as the window has it, with a study list and protocols below `home`.
struct Station : Session {
    explicit Station(const Path& home) : Session({.listFolder = home / "list", .protocolFolder = home / "protocols"}) {
        registersPriors = false;
    }

    void open(const Path& path) {
        openStudy(*this, {{path}});
        settle();
    }
    void settle() {
        for (int round = 0; round < 3; ++round) refreshIfDue();
    }
    void say(const std::string& line) {
        const CommandCall call = CommandCall::parse(line);
        if (!run(call.command->id, call.values)) throw std::logic_error(line + " is not possible");
        settle();
    }
    void addLength(int cell, double lengthMm) {
        const Viewport& shown = viewportIn(cell);
        Annotation length{0,
                          AnnotationKind::Length,
                          shown.base().displaySet,
                          {shown.position, shown.position + shown.slice()->axes.right * lengthMm},
                          shown.slice()->axes};
        document.apply("Length", [&](Scene& changed) { changed.addAnnotation(length); });
        settle();
    }

    /// From 1.
    const Viewport& viewportIn(int cell) const { return scene().viewport(scene().screen.cells.at(cell - 1).viewport); }
    /// The descriptions of the cells' series, with the year of those that are from another than the first's.
    std::vector<std::string> shown() const {
        std::vector<std::string> all;
        for (const Cell& cell : scene().screen.cells) {
            const DisplaySetPtr own =
                cell.viewport != kNoViewport ? scene().layerOf(cell.viewport).displaySet : nullptr;
            const bool isPrior = own && own->studyUid != scene().mainLayer().displaySet->studyUid;
            all.push_back(own ? own->description + (isPrior ? " " + own->identity.studyDate.substr(0, 4) : "") : "");
        }
        return all;
    }
    SliceFrame frameIn(int cell) const {
        return sliceFrameOf(scene(), viewportIn(cell).id, viewSizeOf(scene(), viewportIn(cell).id, monitors).value());
    }
    Image pictureIn(int cell) const {
        const glm::ivec2 size(frameIn(cell).size);
        return makeCpuRenderer()->render(requestFor(scene(), viewportIn(cell).id, {size.x, size.y})).image;
    }
};

using Names = std::vector<std::string>;

}  // namespace trivox::test
