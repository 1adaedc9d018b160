#pragma once

#include "interaction/overlays/view_overlay.h"
#include "scene/layout/comparison.h"
#include "scene/layout/positions.h"
#include "scene/measurement/measurements.h"
#include "session/session.h"
#include "tests/interaction/desk.h"
#include "workflows/layer_set.h"
#include "workflows/open.h"

namespace trivox::test {

inline Layer layerWith(const VolumePtr& volume, const std::function<void(DisplaySet&)>& change) {
    DisplaySet displaySet = *sceneOfVolume(volume).mainLayer().displaySet;
    change(displaySet);
    return layerOf(std::make_shared<const DisplaySet>(displaySet), 0, {volume});
}

/// A desk at which measurements are drawn and priors compared.
struct Reader : Desk {
    void click(ViewportId view, const Vec2& position) {
        interactor.move({view, kSize, position});
        interactor.press({view, kSize, position, Button::Left});
        interactor.release({view, kSize, position, Button::Left});
    }
    /// Brings the view's plane to each point first.
    void draw(const std::string& tool, ViewportId view, const std::vector<PatientPoint>& points) {
        run("tool-" + tool);
        for (const PatientPoint& point : points) {
            document.apply("", [&](Scene& s) { setCrosshair(s, view, point); });
            click(view, frameOf(view).positionOf(point));
        }
        interactor.finish({});
    }
    double figure(Quantity quantity) const {
        return measurementsOf(scene(), scene().annotations.back()).back()[quantity];
    }
    std::string textIn(ViewportId view) const { return textOf(viewOverlay(scene(), view, {700, 600}, nullptr)); }

    /// An oblique, anisotropic volume, seen in doubly oblique planes.
    void openOblique(Random& random) {
        document.replace(sceneOfVolume(volumeOf(Geometry(random.grid({60, 56, 44})), VoxelType::Float32,
                                                [](const PatientPoint& p) { return 100 + 3 * p.x - 2 * p.y + p.z; })));
        document.apply("", [&](Scene& s) {
            turnOtherPlanes(s, kCoronal, random.between(0.2, 0.6));
            turnOtherPlanes(s, kSagittal, random.between(0.2, 0.6));
        });
    }
    PatientPoint inPlane(double rightMm, double downMm) const {
        return frameOf(kAxial).plane().nearestTo({}) + frameOf(kAxial).axes.right * rightMm +
               frameOf(kAxial).axes.down * downMm;
    }
    /// The phantom as an earlier study, in a frame of reference that `priorFromCurrent` leads to.
    void comparePrior(const Rigid& priorFromCurrent, const std::string& patientId = "ID-4711") {
        const VolumePtr volume = volumeOf(
            Geometry(uprightGrid({44, 44, 30}, {1.1, 1.1, 1.5})
                         .movedBy({Mat3(1), priorFromCurrent.offset + Vec3(2, 1, -3)})),
            VoxelType::UInt16, [&](const PatientPoint& p) { return lopsidedBody(priorFromCurrent.inverse()(p)); });
        document.apply("Compare", [&](Scene& s) {
            showLayersBeside(s, {layerWith(volume, [&](DisplaySet& displaySet) {
                                 displaySet.studyUid = "2.25.9";
                                 displaySet.identity.studyDate = "2019-03-04";
                                 displaySet.identity.patientId = patientId;
                             })});
        });
    }
};

}  // namespace trivox::test
