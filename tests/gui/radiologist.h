#pragma once

#include <fmt/format.h>
#include <unistd.h>
#include <wx/tglbtn.h>
#include <thread>
#include "core/files.h"
#include "interaction/overlays/crosshair.h"
#include "interaction/overlays/view_overlay.h"
#include "interaction/view_mapping.h"
#include "io/json_document.h"
#include "io/mesh_file.h"
#include "io/scenes/png_scene.h"
#include "scene/layout/arrangements.h"
#include "scene/measurement/measurements.h"
#include "scene/model/suv.h"
#include "tests/gui/driver.h"
#include "tests/interaction/desk.h"
#include "tests/runner/catch.h"
#include "tests/runner/runner.h"
#include "tests/support/segmentation_file.h"
#include "views/shell/workstation.h"
#include "views/widgets/wx_support.h"
#include "workflows/recovery.h"

namespace trivox::test {

namespace fs = std::filesystem;

/// Copies every `stride`th file of a DICOM series under new tags, to names that begin with `to`. They go into one
/// folder, since GTK's dialog offers subfolders in a list that swallows Enter.
inline void deriveSeries(const Path& from, const Path& to, std::size_t stride, const Tags& tags,
                         const std::function<void(DcmDataset&)>& edit) {
    fs::create_directories(to.parent_path());
    const std::vector<Path> files = largestDisplaySet(catalogueOf(from))->files;
    for (std::size_t index = 0; index < files.size(); index += stride) {
        DcmFileFormat file;
        REQUIRE(file.loadFile(files[index].c_str()).good());
        for (const auto& [tag, value] : tags) file.getDataset()->putAndInsertString(tag, value.c_str());
        edit(*file.getDataset());
        file.saveFile(fmt::format("{}-{}", to.string(), index).c_str());
    }
}

inline double numberIn(DcmDataset& data, const DcmTagKey& tag, int index = 0) {
    double number = 0;
    data.findAndGetFloat64(tag, number, index);
    return number;
}

inline void moveImage(DcmDataset& data, const Rigid& motion) {
    const auto vectorOf = [&](const DcmTagKey& tag, int first) {
        return Vec3(numberIn(data, tag, first), numberIn(data, tag, first + 1), numberIn(data, tag, first + 2));
    };
    const PatientPoint p = motion(PatientPoint::at(vectorOf(DCM_ImagePositionPatient, 0)));
    const Vec3 u = motion.linear * vectorOf(DCM_ImageOrientationPatient, 0);
    const Vec3 v = motion.linear * vectorOf(DCM_ImageOrientationPatient, 3);
    data.putAndInsertString(DCM_ImagePositionPatient, decimals({p.x, p.y, p.z}).c_str());
    data.putAndInsertString(DCM_ImageOrientationPatient, decimals({u.x, u.y, u.z, v.x, v.y, v.z}).c_str());
}

struct Radiologist {
    Radiologist() { fs::create_directories(folder); }
    ~Radiologist() {
        // The next reading, or the end, must not be asked about this one's work.
        ui.inspect([](views::Workstation& w) { w.saved = SavedWork::of(w.document.scene(), {}); });
        std::error_code ignored;
        fs::remove_all(folder, ignored);
    }

    ViewportId axial() const { return fourViewsOf(ui.scene())[0]; }
    ViewportId coronal() const { return fourViewsOf(ui.scene())[1]; }
    ViewportId sagittal() const { return fourViewsOf(ui.scene())[2]; }
    ViewportId volume() const { return fourViewsOf(ui.scene())[3]; }
    ViewportId newest() const { return ui.scene().viewports.back().id; }
    static std::string nameOf(ViewportId view) { return views::canvasNameOf(view); }
    Vec2 positionOf(ViewportId view, const PatientPoint& point) const {
        return ViewMapping(ui.scene(), view, ui.sizeOf(nameOf(view))).placeOf(point).value().position;
    }
    SliceFrame frameOf(ViewportId view) const { return sliceFrameOf(ui.scene(), view, ui.sizeOf(nameOf(view))); }
    std::string textIn(ViewportId view) const {
        return textOf(viewOverlay(ui.scene(), view, ui.sizeOf(nameOf(view)), nullptr));
    }
    void press(const std::vector<std::string>& keys) const {
        Driver::keys(keys);
        ui.settle();
    }
    void clickAt(ViewportId view, const PatientPoint& point, const std::string& heldKey = "") const {
        ui.click(nameOf(view), positionOf(view, point), 1, heldKey);
        ui.settle();
    }
    void activate(ViewportId view) const {
        ui.click(nameOf(view), {70, 45});
        ui.settle();
    }
    /// By a click in the coronal view, and then in the axial one.
    void goTo(const PatientPoint& point) const {
        for (const ViewportId view : {coronal(), axial()}) clickAt(view, point, "ctrl");
    }
    void dragFrom(ViewportId view, const PatientPoint& point, const Vec2& fromMm, const Vec2& toMm) const {
        ui.drag(nameOf(view), positionOf(view, point) + fromMm / frameOf(view).pixelMm,
                positionOf(view, point) + toMm / frameOf(view).pixelMm);
    }
    /// Of the last annotation, in its own series or the last that is fused onto it.
    double figure(Quantity quantity, bool isFused = false) const {
        const Scene scene = ui.scene();
        const std::vector<Measurements> all = measurementsOf(scene, scene.annotations.at(scene.annotations.size() - 1));
        return (isFused ? all.back() : all[0])[quantity];
    }
    void hangFolder(const Path& path) const {
        Driver::keys({"ctrl+shift+o"});
        Driver::choosePath("Open folder", path);
        ui.settle();
        REQUIRE(ui.scene().mainLayer().displaySet->source.string().starts_with(path.string()));
    }
    void openFolder(const Path& path) const {
        hangFolder(path);
        press({"F2"});
    }
    /// `top` is that of its row in the list.
    void chooseSeries(int top, const char* menuKey = nullptr) const {
        ui.click("series", {120, top + 30}, menuKey != nullptr ? 3 : 1);
        std::this_thread::sleep_for(std::chrono::milliseconds(400));
        if (menuKey != nullptr) Driver::xdotool({"key", menuKey});
        std::this_thread::sleep_for(std::chrono::milliseconds(200));
        ui.settle();
    }
    void showTab(const std::string& title) const {
        bool isOnShow = false;
        ui.inspect([&](views::Workstation&) {
            isOnShow = static_cast<wxToggleButton*>(wxWindow::FindWindowByName("tab-" + title))->GetValue();
        });
        if (!isOnShow) ui.click("tab-" + title);
        ui.settle();
    }

    Path saveAs(const std::string& title, const std::string& name, const std::string& writtenName = "") const {
        Driver::choosePath(title, folder / name);
        ui.settle();
        Path written = folder / (writtenName.empty() ? name : writtenName);
        REQUIRE(eventually([&] { return fs::exists(written); }));
        return written;
    }

    Driver& ui = *Driver::current();
    /// Plain ASCII, which xdotool types reliably.
    Path folder = fs::temp_directory_path() / ("trivox-reading-" + std::to_string(::getpid()));
};

}  // namespace trivox::test
