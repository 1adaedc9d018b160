#include <fmt/ranges.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "io/measurement_table.h"
#include "python/script_session.h"
#include "python/volumes.h"
#include "scene/measurement/typed_annotations.h"
#include "scene/model/registrations.h"
#include "scene/model/segments.h"
#include "scene/model/series.h"
#include "session/hanging.h"
#include "session/joining.h"
#include "workflows/pictured_view.h"
#include "workflows/screenshot.h"

namespace trivox::python {
namespace {

using Triple = std::array<double, 3>;

template <class Enum, std::size_t kCount>
Enum choiceAmong(const std::array<std::string_view, kCount>& names, const std::string& name) {
    const auto* found = std::ranges::find(names, name);
    if (found == names.end()) throw std::invalid_argument(fmt::format("choose one of {}", fmt::join(names, ", ")));
    return static_cast<Enum>(found - names.begin());
}

void openPathsIn(ScriptSession& session, const std::vector<Path>& paths, const std::optional<std::string>& uid,
                 const std::optional<std::string>& protocol) {
    session.call([&] {
        session.reloadPresets();
        if (paths.size() == 1 && holdsScene(paths[0])) {
            const OpenedScene opened = openScene(paths[0], {}, {}, session.volumeStore(), session.job());
            session.picture = opened.picture;
            session.monitors = {{opened.picture.size}};
            showScene(session, opened);
            session.saved = SavedWork::of(session.scene(), paths[0]);
            return;
        }
        std::vector<std::string> warnings;
        const Catalogue catalogue = catalogueOf(paths, !protocol, warnings, session.job());
        session.showWarnings(warnings);
        if (!protocol) return openCatalogue(session, catalogue, chosenIn(catalogue, uid, firstDisplaySetOf));
        session.catalogue = std::make_shared<const Catalogue>(catalogue);
        hang(session,
             {uid ? chosenIn(catalogue, uid, firstDisplaySetOf) : nullptr, *protocol == "auto" ? "" : *protocol});
    });
}

void openVolumeIn(ScriptSession& session, const LoadedSeries& series) {
    session.call([&] {
        session.reloadPresets();
        const DisplaySetPtr displaySet = session.adopt(series.displaySet);
        openCatalogue(session, {{displaySet}, {}}, displaySet);
        turnSeriesToFrame(session, displaySet, series.frame);
    });
}

void runCommand(ScriptSession& session, const std::string& id, const std::vector<std::string>& words) {
    const CommandCall call = CommandCall::of(id, words);
    session.call([&] {
        if (!session.run(id, call.values))
            throw FileError(id, "it is not possible in this viewport and layout",
                            "Choose another cell first, with select_cell.");
    });
}

LoadedSeries joinVolume(ScriptSession& session, const LoadedSeries& series, bool isFused) {
    return session.call([&] {
        const DisplaySetPtr displaySet = session.adopt(series.displaySet);
        if (isOfAnotherPatient(session.scene(), displaySet))
            session.showWarnings({"The series belong to different patients."});
        joinCatalogue(session, {{displaySet}, {}}, {isFused ? Joining::Fused : Joining::Compared, kNoViewport, false});
        turnSeriesToFrame(session, displaySet, series.frame);
        return seriesOf(session.scene(), displaySet);
    });
}

void addLabels(ScriptSession& session, const std::variant<LoadedSeries, Path>& source) {
    session.call([&] {
        const LoadedSeries base = session.scene().activeLayer();
        const auto* volume = std::get_if<LoadedSeries>(&source);
        ReadSegments read;
        if (volume == nullptr) {
            read = readSegments(listSegmentPaths({std::get<Path>(source)}, session.job()), base, session.job());
        } else {
            if (volume->frame != 0) throw std::invalid_argument("give the labels of a later frame as an array");
            read = readSegments(volume->displaySet, base, session.job());
        }
        Joiner(session, {Joining::Labels, session.scene().activeViewport}).joining(read)();
    });
}

/// With the voxels of its series.

struct ScriptSegment {
    Segment segment;
    Geometry geometry;
};

std::vector<ScriptSegment> scriptSegmentsOf(ScriptSession& session) {
    return session.call([&] {
        const LoadedSeries& series = editedSeriesOf(session.scene());
        std::vector<ScriptSegment> all;
        for (const Segment& own : series.segments()) {
            if (!own.isCut) all.push_back({own, series.volume->geometry()});
        }
        return all;
    });
}

py::array maskOf(const ScriptSegment& own) {
    const Index3 size = own.geometry.size();
    py::array_t<bool, py::array::f_style> mask({size.x, size.y, size.z});
    bool* first = mask.mutable_data();
    interruptibly([&](Job&) {
        std::fill_n(first, voxelCount(size), false);
        own.segment.on(own.geometry)->forEachRun([&](const auto& run, int j, int k) {
            bool* row = first + voxelCount({size.x, size.y, k}) + voxelCount({size.x, j, 1});
            std::fill(row + run.first, row + run.end, true);
        });
    });
    return mask;
}

void writeSegmentsOf(ScriptSession& session, const Path& path) {
    if (!segmentFormatOf(path)) throw std::invalid_argument("the name must end in .nii, .nii.gz, .nrrd, .dcm or /");
    session.call([&] {
        const LoadedSeries& series = editedSeriesOf(session.scene());
        std::vector<Segment> segments;
        std::ranges::remove_copy_if(series.segments(), std::back_inserter(segments), &Segment::isCut);
        refuseToOverwriteSources(path, session.scene());
        session.showWarnings(writeSegments(path, *segmentFormatOf(path), series, segments, session.job()));
    });
}

int addMeasurement(ScriptSession& session, const std::string& kind, const std::vector<Triple>& given,
                   const std::string& label) try {
    std::vector<PatientPoint> points(given.size());
    std::ranges::transform(given, points.begin(), [](const Triple& own) {
        return PatientPoint{own[0], own[1], own[2]};
    });
    return session.call([&] {
        session.document.apply("Measure", [&](Scene& scene) { addTypedAnnotation(scene, kind, points, label); });
        return session.scene().selectedAnnotation;
    });
} catch (const std::invalid_argument& need) {
    throw std::invalid_argument(std::string("a measurement needs ") + need.what());
}

Triple samePlaceOf(ScriptSession& session, const Triple& point, const LoadedSeries& from, const LoadedSeries& to) {
    return session.call([&] {
        const auto heldOf = [&](const LoadedSeries& own) {
            const DisplaySetPtr displaySet = session.adopt(own.displaySet);
            if (!holdsSeries(session.scene(), displaySet))
                throw std::invalid_argument("the volume is not in this session");
            return seriesOf(session.scene(), displaySet);
        };
        if (!areTrulyAligned(session.scene(), heldOf(from), heldOf(to)))
            throw FileError("The two volumes", "nothing says how they lie to each other", "Register them first.");
        const PatientPoint same = samePlaceIn(heldOf(from), heldOf(to), {point[0], point[1], point[2]});
        return Triple{same.x, same.y, same.z};
    });
}

py::array pictureOf(ScriptSession& session, const std::string& viewName, int width, int height, bool hasOverlays,
                    bool showsIdentity) {
    const auto view = choiceAmong<PicturedView>(kPicturedViewNames, viewName);
    if (std::min(width, height) < 1 || std::max(width, height) > kMaxPictureSide)
        throw std::invalid_argument(fmt::format("a picture's sides must be from 1 to {}", kMaxPictureSide));
    const std::vector<unsigned char> bytes = session.call([&] {
        Scene scene = session.scene();
        scene.screen.fitTo(1);
        ScreenshotOptions options{
            true, {width, height}, std::max(1.0, std::min(width, height) / 700.0), hasOverlays, showsIdentity};
        if (!choosePicturedView(view, scene, options)) throw std::invalid_argument("the session has no such view");
        return takeScreenshot(scene, options, [&](const Request& request) { return session.render(request); })
            .rgbBytes();
    });
    return py::array_t<std::uint8_t>({height, width, 3}, bytes.data());
}

}  // namespace

void bindSessions(py::module_& module) {
    py::class_<ScriptSegment>(module, "Segment")
        .def("name", [](const ScriptSegment& own) { return own.segment.name; })
        .def("label", [](const ScriptSegment& own) { return own.segment.label; })
        .def("mask", maskOf);
    py::class_<ScriptSession>(module, "Session")
        .def(py::init([](const std::string& backend) {
            return std::make_unique<ScriptSession>(choiceAmong<Backend>(kBackendNames, backend));
        }))
        .def("open_paths", openPathsIn)
        .def("open_volume", openVolumeIn)
        .def("run", runCommand)
        .def("active",
             [](ScriptSession& own) { return own.call([&]() -> LoadedSeries { return own.scene().activeLayer(); }); })
        .def("series", [](ScriptSession& own) { return own.call([&] { return own.scene().series; }); })
        .def("join", joinVolume)
        .def("add_labels", addLabels)
        .def("segments", scriptSegmentsOf)
        .def("write_segments", writeSegmentsOf)
        .def("measure", addMeasurement)
        .def("table", [](ScriptSession& own) { return own.call([&] { return measurementsAsJson(own.scene()); }); })
        .def("same_place", samePlaceOf)
        .def("render", pictureOf)
        .def("save", [](ScriptSession& own, const Path& path) { own.call([&] { own.save(path); }); });
}

}  // namespace trivox::python
