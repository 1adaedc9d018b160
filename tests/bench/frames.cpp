// Times the CPU's 3D frames and slabs, and how they grow. Usage: trivox-bench-frames VOLUME
#include <fmt/core.h>
#include <tbb/task_arena.h>

#include <chrono>
#include <glm/gtc/matrix_transform.hpp>
#include <numbers>

#include "io/presets/library.h"
#include "render/cpu/cpu_renderer.h"
#include "render/plan/plan.h"
#include "render/plan/scene_request.h"
#include "scene/layout/viewports.h"
#include "scene/presentation/defaults.h"
#include "tests/bench/translucent.h"
#include "tests/support/phantoms.h"
#include "tests/support/reference.h"
#include "volume/interpolator.h"
#include "workflows/open.h"

namespace trivox::test {
namespace {

constexpr int kSide = 1024;
constexpr int kViews = 6;

double msOf(const std::function<void()>& work) {
    const auto started = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - started).count();
}

/// The best of a few, since others may share the machine.
double frameMs(Renderer& renderer, const Request& request, int rounds = 3) {
    double best = INFINITY;
    for (int round = 0; round < rounds; ++round) best = std::min(best, msOf([&] { renderer.render(request); }));
    return best;
}

VolumeRequest fromView(VolumeRequest request, int view) {
    request.camera = request.camera.orbited(request.camera.up, 2 * std::numbers::pi * view / kViews);
    return request;
}

double turnMs(const VolumeRequest& request) {
    const auto renderer = makeCpuRenderer();
    double sum = 0;
    for (int view = 0; view < kViews; ++view) sum += frameMs(*renderer, fromView(request, view), view == 0 ? 3 : 2);
    return sum / kViews;
}

/// The same values on any grid and in any type. Bytes span the values that the volume mostly has.
VolumePtr resampled(const Volume& volume, const Grid& grid, VoxelType type) {
    const Histogram& histogram = volume.histogram();
    const double range =
        (type == VoxelType::UInt8 ? histogram.percentile(0.9999) : histogram.maximum()) - histogram.minimum();
    const double most = type == VoxelType::UInt8 ? 255 : 65535;
    const Rescale rescale =
        type == VoxelType::Float32 ? Rescale{} : Rescale{std::max(range, 1e-9) / most, histogram.minimum()};
    Voxels voxels(type, grid.size);
    const Interpolator values(volume);
    withVoxelType(type, [&]<class T>(T) {
        parallelFor(grid.size.z, [&](int k) {
            for (int j = 0; j < grid.size.y; ++j) {
                for (int i = 0; i < grid.size.x; ++i) {
                    const PatientPoint point = grid.patientFromVoxel(VoxelPoint::at(Index3(i, j, k)));
                    const double stored = rescale.storedOf(values.at(point).value_or(histogram.minimum()));
                    voxels.row<T>(j, k)[i] =
                        static_cast<T>(std::is_integral_v<T> ? std::clamp(stored + 0.5, 0.0, most) : stored);
                }
            }
        });
    });
    return std::make_shared<const Volume>(std::move(voxels), Geometry(grid), rescale);
}

/// About its centre.
Grid deformed(Grid grid, const Mat3& change, const Index3& size) {
    const PatientPoint centre = grid.centre();
    grid.patientFromVoxel.linear = change * grid.patientFromVoxel.linear;
    grid.size = size;
    grid.patientFromVoxel.offset += centre - grid.centre();
    return grid;
}

/// A ball that takes a bite out of the volume.
RegionPtr biteOf(const Index3& size, double share) {
    return std::make_shared<const Region>(size, [&](int j, int k, Region::Runs& runs) {
        Region::addWhere(runs, 0, size.x,
                         [&](int i) { return glm::length(Vec3(i, j, k) / Vec3(size) - 0.35) < share; });
    });
}

class Bench {
public:
    explicit Bench(const Path& path) {
        Job job;
        const DisplaySetPtr displaySet = largestDisplaySet(scanPaths({path}, job));
        Scene scene = sceneOf(layerOf(displaySet, 0, displaySet->load(0, job)));
        const bool isCt = looksLikeCt(*displaySet, *scene.volumeLayer().volume);
        const auto add = [&] {
            scenes_.push_back(std::get<VolumeRequest>(requestFor(scene, scene.volumeInUse(), {kSide, kSide})));
        };
        Layer& layer = scene.volumeLayer();
        applyPreset(layer, *findBuiltInPreset(isCt ? "ct-bone" : "mr-surface"));
        add();
        layer.volumeProperty.function = translucentFunctionOf(*layer.volume);
        add();
        chooseMode(layer, RenderMode::Mip);
        add();
        volume_ = scenes_[0].volume->onRegularGrid();
        const Index3 size = volume_->voxels().size();
        fmt::print("{}; {} × {} × {} voxels, {} mm steps\n", makeCpuRenderer()->name(), size.x, size.y, size.z,
                   scenes_[0].presentation.stepMm);
    }

    void printVariants() const {
        printHead("Milliseconds per frame");
        const Grid& grid = volume_->geometry().grid();
        const auto printWith = [&](const std::string& name, const VolumePtr& volume) {
            printTurns(name, [&](VolumeRequest& request) { request.volume = volume; });
        };
        printWith("As it is", volume_);
        printWith("8-bit", resampled(*volume_, grid, VoxelType::UInt8));
        printWith("Float", resampled(*volume_, grid, VoxelType::Float32));
        const Mat3 turn = glm::rotate(glm::dmat4(1), 0.6, glm::normalize(Vec3(1, 2, 3)));
        printWith("Oblique", resampled(*volume_, deformed(grid, turn, grid.size), VoxelType::UInt16));
        printWith("Tilted by 25°",
                  resampled(*volume_, deformed(grid, {1, 0, 0, 0, 1, 0, 0, 0.466, 1}, grid.size), VoxelType::UInt16));
        printTurns("Masked", [bite = biteOf(grid.size, 0.25)](VolumeRequest& request) { request.removed = bite; });
        printTurns("Clipped", [&](VolumeRequest& request) {
            request.clip.halfSpaces = {{grid.centre(), glm::normalize(Vec3(1, 2, 1))}};
        });
        const double finer = std::cbrt(10.0);
        printWith("Ten times the voxels",
                  resampled(*volume_, deformed(grid, Mat3(1 / finer), Vec3(grid.size) * finer), VoxelType::UInt16));
        for (int threads = 1; threads < workerCount(); threads *= 2)
            tbb::task_arena(threads).execute([&] { printWith(fmt::format("Threads: {}", threads), volume_); });
    }

    /// What the first frame after a change takes, at a size that takes next to nothing by itself.
    void printChanges() const {
        const auto renderer = makeCpuRenderer();
        VolumeRequest request = scenes_[0];
        request.size = {16, 16};
        renderer->render(request);
        const auto changeMs = [&](const std::function<void(int)>& change) {
            std::array<double, 5> timesMs{};
            for (int round = 0; round < std::ssize(timesMs); ++round) {
                change(round);
                timesMs[round] = frameMs(*renderer, request, 1);
            }
            std::ranges::sort(timesMs);
            return timesMs[timesMs.size() / 2];
        };
        const Grid& grid = volume_->geometry().grid();
        const double functionMs = changeMs([&](int round) {
            const double value = volume_->histogram().percentile(0.5 + 0.1 * round);
            request.presentation.function = TransferFunction({{value, Colour(1), 0}, {value + 1, Colour(1), 0.5}});
        });
        const double clipMs = changeMs([&](int round) {
            request.clip.halfSpaces = {{grid.centre(), glm::normalize(Vec3(round, 1, 1))}};
        });
        const double maskMs = changeMs([&](int round) { request.removed = biteOf(grid.size, 0.2 + 0.02 * round); });
        fmt::print(
            "\nA change takes {:.1f} ms for the function, {:.1f} ms for a clip plane and {:.1f} ms for a mask.\n",
            functionMs, clipMs, maskMs);
    }

    void printSlab() const {
        const SliceRequest request = slabOf(volume_, SlabMode::Maximum);
        fmt::print("An oblique MIP slab of 20 mm takes {:.1f} ms.\n", frameMs(*makeCpuRenderer(), request, 9));
    }

    void printLimit() const {
        // A mean takes every sample and does next to nothing with it, and these voxels fit the cache.
        const Grid small = uprightGrid(Index3(48), Vec3(0.25));
        SliceRequest bare = slabOf(volumeOf(Geometry(small), VoxelType::UInt16, lopsidedBody), SlabMode::Mean);
        bare.frame = {small.centre(), {}, 8.0 / kSide, Vec2(kSide)};
        bare.slab.thicknessMm = 10;
        const double samples = 1.0 * kSide * kSide * SlicePlan(bare).sampleCount;
        const double sampleMs = frameMs(*makeCpuRenderer(), bare, 9) / samples;
        fmt::print("A bare sample takes {:.2f} ns on all threads together.\n", sampleMs * 1e6);

        printHead("The limit");
        std::array<std::string, 4> rows{"| Millions of samples that count |", "| Times a bare sample, ms |",
                                        "| Measured, ms |", "| Measured over the limit |"};
        for (const VolumeRequest& scene : scenes_) {
            constexpr int kSparser = 16;
            VolumeRequest sparse = scene;
            sparse.volume = volume_;
            sparse.size = {kSide / kSparser, kSide / kSparser};
            double needed = 0;
            for (int view = 0; view < kViews; ++view)
                needed += samplesThatCount(fromView(sparse, view)) * kSparser * kSparser / kViews;
            const double ms = turnMs(scene);
            rows[0] += fmt::format(" {:.1f} |", needed / 1e6);
            rows[1] += fmt::format(" {:.1f} |", needed * sampleMs);
            rows[2] += fmt::format(" {:.0f} |", ms);
            rows[3] += fmt::format(" {:.1f} |", ms / (needed * sampleMs));
        }
        for (const std::string& row : rows) fmt::print("{}\n", row);
    }

private:
    static SliceRequest slabOf(const VolumePtr& volume, SlabMode mode) {
        const Grid& grid = volume->geometry().grid();
        return {volume,
                {grid.centre(), {{0.8, 0.6, 0}, {-0.48, 0.64, -0.6}}, 1.15 * grid.radiusMm() / kSide, Vec2(kSide)},
                {robustRange(volume->histogram())},
                {20, mode}};
    }

    static void printHead(const char* title) {
        fmt::print("\n| {} | Opaque | Translucent | MIP |\n|---|---|---|---|\n", title);
    }

    void printTurns(const std::string& name, const std::function<void(VolumeRequest&)>& change) const {
        fmt::print("| {} |", name);
        for (VolumeRequest request : scenes_) {
            change(request);
            fmt::print(" {:.0f} |", turnMs(request));
        }
        fmt::print("\n");
        std::fflush(stdout);
    }

    VolumePtr volume_;
    std::vector<VolumeRequest> scenes_;
};

}  // namespace
}  // namespace trivox::test

int main(int argc, char** argv) try {
    if (argc != 2) return 2;
    const trivox::test::Bench bench(argv[1]);
    bench.printChanges();
    bench.printSlab();
    bench.printLimit();
    bench.printVariants();
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
