#include "python/volumes.h"

#include <fmt/core.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include "core/text.h"
#include "io/formats/raw.h"
#include "io/image_file.h"
#include "io/scan.h"
#include "io/series_description.h"
#include "io/volume_builder.h"
#include "io/volume_file.h"
#include "workflows/open.h"

namespace trivox::python {
namespace {

constexpr const char* kArrayName = "The array";
using Matrix = std::array<std::array<double, 4>, 4>;

std::vector<std::string> describePaths(const std::vector<Path>& paths, bool withIdentity) {
    std::vector<std::string> warnings;
    const Catalogue catalogue = interruptibly([&](Job& job) { return catalogueOf(paths, false, warnings, job); });
    warnOf(warnings);
    std::vector<std::string> all(catalogue.displaySets.size());
    std::ranges::transform(catalogue.displaySets, all.begin(),
                           [&](const DisplaySetPtr& own) { return jsonText(descriptionOf(*own, withIdentity)); });
    return all;
}

LoadedSeries readSeries(const std::vector<Path>& paths, const std::optional<std::string>& uid, int frame) {
    std::vector<std::string> warnings;
    LoadedSeries series = interruptibly([&](Job& job) {
        const Catalogue catalogue = catalogueOf(paths, true, warnings, job);
        const DisplaySetPtr chosen = chosenIn(catalogue, uid, largestDisplaySet);
        if (!uid && catalogue.displaySets.size() > 1)
            warnings.push_back(fmt::format("This is the largest of {} series. Choose another with series=.",
                                           catalogue.displaySets.size()));
        if (frame < 0 || frame >= chosen->frameCount)
            throw std::invalid_argument(fmt::format("the frame must be from 0 to {}", chosen->frameCount - 1));
        const LoadedFrame loaded = sharedStore().load(chosen, frame, job);
        for (const auto* own : {&chosen->warnings, &loaded.warnings})
            warnings.insert(warnings.end(), own->begin(), own->end());
        return LoadedSeries{chosen, frame, loaded.volume, {}, {}, {}, {}, {}};
    });
    warnOf(warnings);
    return series;
}

/// `values` is in native byte order, with i fastest.
LoadedSeries seriesOfArray(const py::array& values, DisplaySet displaySet) {
    static std::atomic<int> count = 0;
    const auto* type = std::ranges::find(kSampleTypeNames, py::str(values.dtype()).cast<std::string>());
    if (type == kSampleTypeNames.end() || values.ndim() != 3 || (values.flags() & py::array::f_style) == 0)
        throw std::invalid_argument("a volume needs an array of real numbers, with three dimensions");
    const Index3 size = checkedSize(kArrayName, values.shape(0), values.shape(1), values.shape(2));
    if (size != displaySet.geometry.size()) throw std::invalid_argument("the array must have the volume's shape");
    const auto* samples = static_cast<const std::byte*>(values.data());
    const std::size_t sliceBytes = values.nbytes() / size.z;
    const LoadedFrame loaded = interruptibly([&](Job& job) {
        VolumeBuilder builder(kArrayName, displaySet.geometry, static_cast<SampleType>(type - kSampleTypeNames.begin()),
                              {});
        parallelFor(size.z, [&](int k) {
            builder.putSlice(k, samples + k * sliceBytes);
            job.advance();
        });
        return builder.finish();
    });
    warnOf(loaded.warnings);
    displaySet.source = kArrayName;
    displaySet.uid = fmt::format("array {}", ++count);
    displaySet.load = [volume = loaded.volume](int, Job&) { return LoadedFrame{volume}; };
    return {std::make_shared<const DisplaySet>(std::move(displaySet)), 0, loaded.volume, {}, {}, {}, {}, {}};
}

LoadedSeries volumeOfArray(const py::array& values, const Matrix& affine, const std::string& name,
                           const std::string& modality, const std::string& units) {
    if (values.ndim() != 3) throw std::invalid_argument("a volume needs an array with three dimensions");
    Grid grid{checkedSize(kArrayName, values.shape(0), values.shape(1), values.shape(2)), {}};
    for (int row = 0; row < 3; ++row) {
        for (int column = 0; column < 3; ++column) grid.patientFromVoxel.linear[column][row] = affine[row][column];
        grid.patientFromVoxel.offset[row] = affine[row][3];
    }
    if (!grid.isUsable() || affine[3] != std::array<double, 4>{0, 0, 0, 1})
        throw std::invalid_argument("the affine must be finite and invertible, and end in the row 0, 0, 0, 1");
    DisplaySet displaySet;
    displaySet.geometry = Geometry(grid);
    std::tie(displaySet.description, displaySet.modality, displaySet.units) =
        std::tuple(printable(name), printable(modality), printable(units));
    return seriesOfArray(values, std::move(displaySet));
}

/// With another's geometry, patient and frame of reference.
LoadedSeries volumeLike(const LoadedSeries& other, const py::array& values, const std::string& name,
                        const std::string& units, const std::map<std::int64_t, std::string>& labelNames) {
    const DisplaySet& like = *other.displaySet;
    DisplaySet displaySet;
    displaySet.geometry = other.volume->geometry();
    std::tie(displaySet.description, displaySet.units) = std::pair(printable(name), printable(units));
    std::tie(displaySet.hasOrientation, displaySet.hasSpacing, displaySet.niftiSpaceCode, displaySet.identity,
             displaySet.frameOfReferenceUid) =
        std::tie(like.hasOrientation, like.hasSpacing, like.niftiSpaceCode, like.identity, like.frameOfReferenceUid);
    for (const auto& [value, text] : labelNames)
        displaySet.segments.push_back({value, 0, std::string(firstBytes(printable(text), Segment::kMostNameBytes))});
    return seriesOfArray(values, std::move(displaySet));
}

/// It keeps the voxels alive, and cannot change them.
py::array storedNumbersOf(const VolumePtr& volume) {
    const Voxels& voxels = volume->voxels();
    const py::capsule owner(new VolumePtr(volume), [](void* held) { delete static_cast<VolumePtr*>(held); });
    py::array stored = withVoxelType(voxels.type(), [&]<class T>(T) -> py::array {
        return py::array_t<T>({voxels.size().x, voxels.size().y, voxels.size().z},
                              {sizeof(T), sizeof(T) * voxels.rowStride(), sizeof(T) * voxels.sliceStride()},
                              voxels.row<T>(0, 0), owner);
    });
    stored.attr("setflags")(py::arg("write") = false);
    return stored;
}

template <class T>
py::array valuesOf(const Volume& volume) {
    const Index3 size = volume.voxels().size();
    py::array_t<T, py::array::f_style> values({size.x, size.y, size.z});
    T* first = values.mutable_data();
    interruptibly([&](Job& job) {
        parallelFor(size.z, [&](int k) {
            T* into = first + voxelCount({size.x, size.y, k});
            for (int j = 0; j < size.y; ++j) {
                for (int i = 0; i < size.x; ++i) *into++ = static_cast<T>(volume.valueAt({i, j, k}));
            }
            job.advance();
        });
    });
    return values;
}

Matrix affineOf(const LoadedSeries& series) {
    if (!series.volume->geometry().isRegular())
        throw FileError(series.displaySet->source, "its slices are uneven, so no affine says where they lie",
                        "Use lps_of() for a voxel's place, or regular() for an interpolated copy.");
    const auto& map = series.grid().patientFromVoxel;
    Matrix affine{};
    for (int row = 0; row < 3; ++row)
        affine[row] = {map.linear[0][row], map.linear[1][row], map.linear[2][row], map.offset[row]};
    affine[3][3] = 1;
    return affine;
}

LoadedSeries regularOf(const LoadedSeries& series) {
    if (series.volume->geometry().isRegular()) return series;
    const VolumePtr volume = interruptibly([&](Job&) { return series.volume->onRegularGrid(); });
    const DisplaySet& uneven = *series.displaySet;
    DisplaySet regular;
    std::tie(regular.description, regular.modality, regular.identity, regular.frameOfReferenceUid) =
        std::tie(uneven.description, uneven.modality, uneven.identity, uneven.frameOfReferenceUid);
    regular.units = uneven.unitsOf(series.frame);
    regular.geometry = volume->geometry();
    regular.isInterpolated = true;
    return seriesOfArray(valuesOf<float>(*volume), std::move(regular));
}

void writePicture(const py::array_t<std::uint8_t, py::array::c_style | py::array::forcecast>& rgb, const Path& path) {
    if (rgb.ndim() != 3 || rgb.shape(2) != 3 || rgb.size() == 0 ||
        std::max(rgb.shape(0), rgb.shape(1)) > kMaxPictureSide || !isImageFileName(path))
        throw std::invalid_argument(
            "a picture needs rows, columns and three colours, and a name that ends in .png, .jpg, .tif or .ppm");
    Image image({static_cast<int>(rgb.shape(1)), static_cast<int>(rgb.shape(0))});
    const std::uint8_t* bytes = rgb.data();
    for (std::uint32_t& pixel : image.pixels) {
        pixel = bytes[0] << 16 | bytes[1] << 8 | bytes[2];
        bytes += 3;
    }
    interruptibly([&](Job&) { writeImageFile(path, image); });
}

}  // namespace

const VolumeStore& sharedStore() {
    static const VolumeStore store;
    return store;
}

Catalogue catalogueOf(const std::vector<Path>& paths, bool needsImages, std::vector<std::string>& warnings, Job& job) {
    Catalogue catalogue = (needsImages ? scanPaths : listPaths)(paths, job, {});
    for (const SkippedFile& skipped : std::exchange(catalogue.skipped, {})) {
        if (skipped.isFault)
            warnings.push_back(fmt::format("Skipped {}: {}.", printable(skipped.path.string()), skipped.reason));
    }
    if (const std::size_t count = catalogue.namedPatientCount(); count > 1)
        warnings.push_back(fmt::format("The paths hold {} different patients.", count));
    return catalogue;
}

DisplaySetPtr chosenIn(const Catalogue& catalogue, const std::optional<std::string>& uid,
                       DisplaySetPtr (*usual)(const Catalogue&)) {
    if (!uid) return usual(catalogue);
    const auto found = std::ranges::find(catalogue.displaySets, *uid, &DisplaySet::uid);
    if (found == catalogue.displaySets.end())
        throw FileError(*uid, "there is no such series", "List them with trivox.describe().");
    return *found;
}

bool isInMemoryOnly(const DisplaySet& displaySet) {
    return displaySet.files.empty() && displaySet.source == kArrayName;
}

void bindVolumes(py::module_& module) {
    module.def("describe", describePaths);
    module.def("read", readSeries);
    module.def("from_array", volumeOfArray);
    module.def("write_picture", writePicture);
    py::class_<LoadedSeries>(module, "Series")
        .def("description", [](const LoadedSeries& own) { return jsonText(descriptionOf(*own.displaySet, false)); })
        .def("frame", [](const LoadedSeries& own) { return own.frame; })
        .def("is_placed",
             [](const LoadedSeries& own) { return own.displaySet->hasOrientation && own.displaySet->hasSpacing; })
        .def("stored", [](const LoadedSeries& own) { return storedNumbersOf(own.volume); })
        .def("colours",
             [](const LoadedSeries& own) {
                 std::vector<py::array> channels;
                 std::ranges::transform(own.volume->colourChannels(), std::back_inserter(channels), storedNumbersOf);
                 return channels;
             })
        .def("rescale",
             [](const LoadedSeries& own) {
                 return std::pair(own.volume->rescale().slope, own.volume->rescale().intercept);
             })
        .def("values",
             [](const LoadedSeries& own) {
                 return own.volume->hasResiduals() ? valuesOf<double>(*own.volume) : valuesOf<float>(*own.volume);
             })
        .def("affine", affineOf)
        .def("lps_of",
             [](const LoadedSeries& own, double i, double j, double k) {
                 const PatientPoint point = own.volume->geometry().patientFromVoxel({i, j, k});
                 return std::tuple(point.x, point.y, point.z);
             })
        .def("regular", regularOf)
        .def("like", volumeLike)
        .def("write", [](const LoadedSeries& own, const Path& path) {
            if (!isVolumeFileName(path)) throw std::invalid_argument("the name must end in .nii, .nii.gz or .nrrd");
            DisplaySet held = *own.displaySet;
            held.load = [&](int, Job&) { return LoadedFrame{own.volume}; };
            warnOf(interruptibly([&](Job& job) { return writeVolumeFile(path, held, {own.frame}, job); }));
        });
}

}  // namespace trivox::python
