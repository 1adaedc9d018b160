// MINC 1 (netCDF) and MINC 2 (HDF5), through libminc.
#include <fmt/core.h>

#include <mutex>
#include <ranges>

extern "C" {
#include <minc2.h>
}

#include "core/files.h"
#include "core/lazy_library.h"
#include "core/text.h"
#include "io/formats/formats.h"
#include "io/formats/netcdf_size.h"
#include "io/header_fields.h"
#include "io/volume_builder.h"

namespace trivox {
namespace {

constexpr LazyLibrary kMinc(TRIVOX_MINC_LIBRARY, "reads MINC");
#define MINC(function) TRIVOX_LAZY(kMinc, function)

struct Dimension {
    std::string name;
    misize_t size = 1;
    Vec3 directionRas{0};
    std::vector<double> positionsMm;  ///< Along the direction; only of dimensions in space.
};

/// An open file. Neither libminc nor HDF5 may be used from two threads, so it holds a lock.
class MincFile {
public:
    explicit MincFile(const Path& path) : lock_(mutex()), path_(path) {
        // netCDF and HDF5 would print their errors.
        *static_cast<int*>(kMinc.symbol("ncopts")) = 0;
        MINC(H5Eset_auto2)(0, nullptr, nullptr);
        if (!isOpenable(path) || MINC(miopen_volume)(path.c_str(), MI2_OPEN_READ, &handle_) < 0) {
            throw FileError(path, "a netCDF or HDF5 file that is damaged, or is not MINC", kCopyAgain);
        }
    }
    ~MincFile() { close_(handle_); }
    MincFile(const MincFile&) = delete;
    MincFile& operator=(const MincFile&) = delete;

    /// The slowest first.
    std::vector<Dimension> dimensions() const {
        int count = 0;
        check(MINC(miget_volume_dimension_count)(handle_, MI_DIMCLASS_ANY, MI_DIMATTR_ALL, &count));
        std::vector<midimhandle_t> handles(std::max(count, 0));
        check(MINC(miget_volume_dimensions)(handle_, MI_DIMCLASS_ANY, MI_DIMATTR_ALL, MI_DIMORDER_FILE, count,
                                            handles.data()));
        std::vector<Dimension> result;
        result.reserve(handles.size());
        for (midimhandle_t handle : handles) result.push_back(dimensionOf(handle));
        return result;
    }

    /// With each slice's own scaling applied.
    void read(const std::vector<misize_t>& start, const std::vector<misize_t>& count, std::vector<double>& into) const {
        check(MINC(miget_real_value_hyperslab)(handle_, MI_TYPE_DOUBLE, start.data(), count.data(), into.data()));
    }

private:
    static std::mutex& mutex() {
        static std::mutex shared;
        return shared;
    }

    /// libminc cannot be kept from printing when it fails, so HDF5 is asked first.
    static bool isOpenable(const Path& path) {
        if (InputFile(path).textAt(0, 3) == "CDF") return true;
        const hid_t file = MINC(H5Fopen)(path.c_str(), 0, 0);
        if (file < 0) return false;
        const bool isMinc = MINC(H5Lexists)(file, "minc-2.0", 0) > 0;
        MINC(H5Fclose)(file);
        return isMinc;
    }

    void check(int status) const {
        if (status < 0) throw FileError(path_, "the MINC file is damaged", kCopyAgain);
    }

    static std::string textOf(int (*get)(midimhandle_t, char**), midimhandle_t handle) {
        char* raw = nullptr;
        std::string text = get(handle, &raw) >= 0 && raw != nullptr ? raw : "";
        std::free(raw);
        return text;
    }

    Dimension dimensionOf(midimhandle_t handle) const {
        Dimension dimension{textOf(MINC(miget_dimension_name), handle), 1, Vec3(0), {}};
        check(MINC(miget_dimension_size)(handle, &dimension.size));
        if (dimension.name != "xspace" && dimension.name != "yspace" && dimension.name != "zspace") return dimension;
        checkedSize(path_, static_cast<std::int64_t>(std::min<misize_t>(dimension.size, INT32_MAX)), 1, 1);
        check(MINC(miget_dimension_cosines)(handle, &dimension.directionRas.x));
        double start = 0;
        double step = 1;
        check(MINC(miget_dimension_start)(handle, MI_ORDER_FILE, &start));
        check(MINC(miget_dimension_separation)(handle, MI_ORDER_FILE, &step));
        miboolean_t isIrregular = 0;
        MINC(miget_dimension_sampling_flag)(handle, &isIrregular);
        if (isIrregular != 0)
            throw FileError(path_, dimension.name + " is sampled irregularly, which is not supported",
                            "Resample it with mincresample.");
        const double unit = millimetresPer(textOf(MINC(miget_dimension_units), handle)).value_or(1);
        dimension.positionsMm = {start * unit, (start + step) * unit};
        return dimension;
    }

    std::unique_lock<std::mutex> lock_;
    Path path_;
    decltype(&miclose_volume) close_ = MINC(miclose_volume);
    mihandle_t handle_ = nullptr;
};

LoadedFrame loadFrame(const Path& path, const Geometry& geometry, const std::vector<Dimension>& dimensions, int frame,
                      Job& job) {
    std::vector<misize_t> start(dimensions.size());
    std::vector<misize_t> count(dimensions.size(), 1);
    std::optional<std::size_t> sliceDimension;
    int spatialSeen = 0;
    for (std::size_t index = dimensions.size(); index-- > 0;) {
        const auto size = static_cast<int>(dimensions[index].size);
        if (dimensions[index].positionsMm.empty()) {
            start[index] = frame % size;
            frame /= size;
        } else if (++spatialSeen < 3) {
            count[index] = size;
        } else {
            sliceDimension = index;
        }
    }
    const MincFile file(path);
    const Index3 size = geometry.size();
    VolumeBuilder builder(path, geometry, SampleType::Float64, {});
    std::vector<double> slice(voxelCount({size.x, size.y, 1}));
    job.beginStage("Reading voxels", size.z);
    for (int k = 0; k < size.z; ++k, job.advance()) {
        if (sliceDimension) start[*sliceDimension] = k;
        file.read(start, count, slice);
        builder.putSlice(k, reinterpret_cast<const std::byte*>(slice.data()));
    }
    return builder.finish();
}

DisplaySet readMinc(const Path& path) {
    if (const InputFile file(path);
        file.textAt(0, 3) == "CDF" && netcdfFileBytes(file.textAt(0, 16 << 20)).value_or(UINT64_MAX) > file.size()) {
        throw FileError(path, "the MINC file is cut short", kCopyAgain);
    }
    const std::vector<Dimension> dimensions = MincFile(path).dimensions();
    DisplaySet displaySet;
    displaySet.source = path;
    Grid grid;
    int axis = 0;
    for (const Dimension& dimension : std::views::reverse(dimensions)) {
        const auto size = static_cast<int>(std::min<misize_t>(dimension.size, INT32_MAX));
        if (dimension.positionsMm.empty()) {
            addFrameAxis(displaySet, size);
        } else if (axis < 3) {
            const Vec3 direction = glm::normalize(dimension.directionRas) * Vec3(-1, -1, 1);
            grid.size[axis] = size;
            grid.patientFromVoxel.linear[axis++] = direction * (dimension.positionsMm[1] - dimension.positionsMm[0]);
            grid.patientFromVoxel.offset += direction * dimension.positionsMm[0];
        } else {
            axis = 4;
        }
    }
    if (axis != 2 && axis != 3)
        throw FileError(path, "it does not have two or three dimensions in space", "Reshape it with mincreshape.");
    Mat3& steps = grid.patientFromVoxel.linear;
    if (axis == 2) steps[2] = glm::normalize(glm::cross(steps[0], steps[1]));
    checkedSize(path, grid.size.x, grid.size.y, grid.size.z);
    setGrid(displaySet, grid);
    displaySet.load = [path, geometry = displaySet.geometry, dimensions](int frame, Job& job) {
        return loadFrame(path, geometry, dimensions, frame, job);
    };
    return displaySet;
}

}  // namespace

bool looksLikeMinc(std::string_view head) {
    return head.starts_with("CDF\x01") || head.starts_with("CDF\x02") || head.starts_with("\x89HDF\r\n");
}

extern const VolumeFormat kMincFormat{looksLikeMinc, readMinc};

}  // namespace trivox
