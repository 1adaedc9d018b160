#include "render/cpu/cpu_renderer.h"

#include <fmt/core.h>

#include <atomic>
#include <future>

#include "core/job.h"
#include "core/system.h"
#include "core/text.h"
#include "render/cpu/kernels.h"
#include "render/paths/path_planner.h"
#include "render/paths/sampler.h"
#include "render/plan/slab_projection.h"
#include "volume/uneven_sampler.h"

namespace trivox {
namespace {

std::optional<double> projectUneven(const UnevenSampler& sampler, const SlicePlan& plan, const Vec3& front) {
    return projectSlab(plan.slabMode, plan.sampleCount, [&](int index) -> std::optional<double> {
        const Vec3 p = front + plan.perSample * (1.0 * index);
        const UnevenSampler::Depth depth = sampler.depthAt(p.z);
        if (!sampler.contains(p, depth)) return std::nullopt;
        return plan.isNearest ? sampler.nearest(p, depth) : sampler.linear(p, depth);
    });
}

void resliceUnevenRow(const Volume& volume, const SlicePlan& plan, int row, Image& image) {
    const UnevenSampler sampler(volume);
    for (int column = 0; column < image.size.width; ++column) {
        const auto stored = projectUneven(
            sampler, plan, plan.firstSample + plan.perRow * (1.0 * row) + plan.perColumn * (1.0 * column));
        double grey =
            stored ? std::fmin(std::fmax(*stored * plan.greyFromStored.scale + plan.greyFromStored.offset, 0.0), 1.0)
                   : 0;
        if (stored && plan.curve)
            grey = plan.curve->greys[std::lround(grey * (GreyCurve::kEntries - 1))] * plan.greyFromCurve.scale +
                   plan.greyFromCurve.offset;
        image.pixels[image.indexOf(column, row)] =
            0xFF000000 | 0x010101 * static_cast<std::uint32_t>(std::lround(grey * 255));
    }
}

/// On all cores, pausing when asked. Neighbouring tiles read many of the same voxels, so each core keeps to a row of
/// its own while there are any, and then helps with the others.
void forEachTile(const PixelRect& region, RenderControl& control, const std::function<void(const glm::ivec2&)>& fill) {
    const glm::ivec2 first = region.first / kTileSide;
    const glm::ivec2 counts = (region.end + (kTileSide - 1)) / kTileSide - first;
    std::vector<std::atomic<int>> nextColumns(counts.y);
    for (;;) {
        std::atomic<int> nextRow = 0;
        const auto finishRow = [&](int row) {
            for (int column = nextColumns[row]++; column < counts.x; column = nextColumns[row]++) {
                fill((first + glm::ivec2(column, row)) * kTileSide);
                if (control.wantsPause()) return false;
            }
            return true;
        };
        parallelFor(workerCount(), [&](int) {
            for (int row = nextRow++; row < counts.y; row = nextRow++) {
                if (!finishRow(row)) return;
            }
            for (int row = counts.y - 1; row >= 0 && finishRow(row);) --row;
        });
        if (std::ranges::all_of(nextColumns, [&](const std::atomic<int>& next) { return next >= counts.x; })) return;
        control.pause();
    }
}

/// Every second ray across and down, with two more round the region.
RayPlan sparserThan(RayPlan plan) {
    plan.size = {plan.size.width / 2 + 1, plan.size.height / 2 + 1};
    plan.region = {glm::max(plan.region.first / 2 - 2, 0),
                   glm::min(plan.region.end / 2 + 3, {plan.size.width, plan.size.height})};
    plan.middle /= 2;
    plan.perColumn *= 2;
    plan.perRow *= 2;
    plan.widestRayGap /= 2;
    plan.widestGlowRayGap /= 2;
    return plan;
}

RayPlan glowAloneOf(RayPlan plan) {
    plan.showsGlowAlone = true;
    plan.widestRayGap = plan.widestGlowRayGap;
    return plan;
}

/// Only for asking which cells it has.
RayPlan withoutGlow(RayPlan plan) {
    plan.cellMaxima = plan.ownCellMaxima;
    plan.depthRangeMm = plan.ownDepthRangeMm;
    return plan;
}

bool mayStartSparse(const RayPlan& plan, float widestRayGap) {
    constexpr int kLeastSparseSide = 256;
    return widestRayGap >= 2 && std::min(plan.size.width, plan.size.height) >= kLeastSparseSide;
}

/// Where voxels are much larger than pixels, sparse rays come first, and the others only where those are rough. A
/// fused volume's are larger still, so it comes first by itself, and the rest only where the volume itself may show.
Frame castRays(const RayPlan& plan, RenderControl& control) {
    const bool startsSparse = mayStartSparse(plan, plan.widestRayGap);
    const bool hasGlowFirst = plan.ownCellMaxima && !plan.showsGlowAlone && mayStartSparse(plan, plan.widestGlowRayGap);
    const RayPlan sparsePlan = startsSparse ? sparserThan(plan) : RayPlan{};
    const Frame sparse = startsSparse ? castRays(sparsePlan, control) : Frame{};
    Frame frame = hasGlowFirst && !startsSparse ? castRays(glowAloneOf(plan), control)
                                                : Frame{Image(plan.size), std::vector<float>(plan.size.area())};
    const RayPlan ownPlan = hasGlowFirst ? withoutGlow(plan) : RayPlan{};
    const TileMarcher marchTile = marcherFor(plan);
    const float mostDepthStepMm =
        4 * (plan.showsGlowAlone ? static_cast<float>(plan.stepsPerGlow) : 1) / plan.mostVoxelsPerMm;
    forEachTile(plan.region, control, [&](const glm::ivec2& tile) {
        BlockSet blocks =
            startsSparse ? interpolateTile(sparse, sparsePlan.region, mostDepthStepMm, tile, frame) : kAllBlocks;
        if (hasGlowFirst && blocks != 0) blocks = busyBlocksOf(ownPlan, tile, blocks);
        if (blocks != 0) marchTile(plan, tile, blocks, frame);
    });
    return frame;
}

class CpuRenderer final : public Renderer {
public:
    std::string name() const override {
        return fmt::format("CPU ({}, {})", instructionSetName(), counted(workerCount(), "thread"));
    }

    Frame renderSlice(const SliceRequest& request) override {
        const SlicePlan plan(request);
        Frame frame{Image(request.size()), {}};
        const Volume& volume = *request.volume;
        const int rows = frame.image.size.height;
        if (volume.geometry().isRegular()) {
            parallelFor((rows + kBandRows - 1) / kBandRows, [&](int band) {
                resliceBand(volume, plan, band * kBandRows, {frame.image.size, frame.image.pixels.data()});
            });
        } else {
            parallelFor(rows, [&](int row) { resliceUnevenRow(volume, plan, row, frame.image); });
        }
        return frame;
    }

    Frame renderVolume(const VolumeRequest& request, RenderControl& control) override {
        if (request.presentation.needsOpenGl())
            throw BackendError("custom shaders and the other techniques need OpenGL");
        if (request.segments.empty() && !request.removed) return castRays(planner_.plan(request), control);
        // Smoothing new labels takes many frames' time, and slices must not wait for it.
        auto planned = std::async(std::launch::async, [&] { return planner_.plan(request); });
        while (planned.wait_for(std::chrono::milliseconds(2)) != std::future_status::ready) {
            if (control.wantsPause()) control.pause();
        }
        return castRays(planned.get(), control);
    }

    void tracePaths(const VolumeRequest& request, std::span<const float> solidDepthsMm, Film& film,
                    RenderControl& control) override {
        // Enough for a tile's voxels to stay in the cache, and few enough for a pause to come soon.
        constexpr int kSamplesPerVisit = 4;
        const PathPlan plan = pathPlanner_.plan(request, planner_);
        while (film.samples < request.presentation.cinematic.samples) {
            const int end = std::min(film.samples + kSamplesPerVisit, request.presentation.cinematic.samples);
            PathPass pass{plan, solidDepthsMm, {}};
            for (int sample = film.samples; sample < end; ++sample)
                pass.draws.push_back(samplesOf(plan.seed, sample, PathPlan::setsFor(plan.bounces)));
            forEachTile(plan.rays.region, control, [&](const glm::ivec2& corner) { traceTile(pass, corner, film); });
            film.samples = end;
            control.report(1.0 * end / request.presentation.cinematic.samples);
        }
    }

private:
    PathPlanner pathPlanner_;
    RayPlanner planner_{Skipping::ByBeam};
};

}  // namespace

void resliceValues(const SliceRequest& request, double outside, float* values) {
    SlicePlan plan(request);
    std::tie(plan.storedAtLowEnd, plan.storedAtHighEnd) = std::pair(-INFINITY, INFINITY);
    const Rescale& rescale = request.volume->rescale();
    const SliceTarget target{request.size(),
                             nullptr,
                             values,
                             {static_cast<float>(rescale.slope), static_cast<float>(rescale.intercept)},
                             static_cast<float>(outside)};
    for (int top = 0; top < target.size.height; top += kBandRows) resliceBand(*request.volume, plan, top, target);
}

std::unique_ptr<Renderer> makeCpuRenderer() {
    // Frames come and go many times a second.
    reuseFreedMemory();
    return std::make_unique<CpuRenderer>();
}

}  // namespace trivox
