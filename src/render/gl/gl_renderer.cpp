#include "render/gl/gl_renderer.h"

#include <algorithm>
#include <chrono>

#include "render/gl/context.h"
#include "render/gl/custom_shader.h"
#include "render/gl/inputs.h"
#include "render/gl/proxies.h"
#include "render/gl/ray_shader.h"
#include "render/gl/target.h"
#include "render/paths/film.h"
#include "render/paths/path_planner.h"

namespace trivox {
namespace gl {
namespace {

constexpr const char* kFullScreen = "full_screen.vert";
constexpr const char* kProxy = "techniques/proxy.vert";
constexpr int kFirstAtOnce = 16;

/// How many parts of a picture one draw may have, each of so many samples: a slow card takes a quarter of a second for
/// them.
int mostAtOnceOf(double samplesEach) {
    return static_cast<int>(std::clamp(2.5e8 / samplesEach, 1.0, 1.0 * kMaxPictureSide));
}

double samplesPerRowOf(const RayPlan& plan) {
    return (plan.region.end.x - plan.region.first.x + 1.0) *
           (1 + (plan.depthRangeMm[1] - plan.depthRangeMm[0]) / plan.stepMm);
}

class GlRenderer final : public Renderer {
public:
    GlRenderer(bool needsHardware, const std::string& card) : context_(needsHardware, card) {}
    ~GlRenderer() override { context_.makeCurrent(); }

    std::string name() const override { return "OpenGL (" + context_.deviceName() + ")"; }

    Frame renderSlice(const SliceRequest& request) override {
        context_.makeCurrent();
        const SlicePlan plan(request);
        const Target& target = sliceTarget_.of(request.size());
        const auto program = programs_.of(kFullScreen, joinedFiles({"sampling.glsl", "reslice.frag"}));
        RenderControl uninterrupted;
        fillInBands(target, {{0, 0}, request.size().vec()}, plan.sampleCount * request.frame.size.x, uninterrupted,
                    [&] { inputs_.set(*program, request.volume, plan); });
        return target.read();
    }

    Frame renderVolume(const VolumeRequest& request, RenderControl& control) override {
        context_.makeCurrent();
        const RayPlan plan = planner_.plan(request);
        if (plan.kernel == Kernel::Custom) return castCustom(plan, request.presentation.shader.get(), control);
        const Technique technique = plan.sampling.technique;
        if (technique == Technique::ObjectSlices || technique == Technique::ViewSlices)
            return blendSlices(plan, control);
        return cast(plan, modeText(plan) + joinedFiles({"ray_loop.frag"}), control);
    }

    void tracePaths(const VolumeRequest& request, std::span<const float> solidDepthsMm, Film& film,
                    RenderControl& control) override {
        context_.makeCurrent();
        const PathPlan plan = pathPlanner_.plan(request, planner_);
        const auto program = programs_.of(kFullScreen, pathText(plan.rays));
        std::optional<Texture> solids;
        if (!solidDepthsMm.empty())
            solids.emplace(GL_TEXTURE_2D, Index3(film.size.vec(), 1), kOneFloat, solidDepthsMm.data());
        const Target sums(film.size, std::vector(FilmPixel::kQuarters, kFourFloats));
        sums.clear(0);
        for (int sample = film.samples; sample < request.presentation.cinematic.samples; ++sample) {
            fillInBands(
                sums, plan.rays.region, (1 + plan.bounces) * samplesPerRowOf(plan.rays), control,
                [&] {
                    inputs_.set(*program, plan, sample);
                    program->set("uHasSolids", solids.has_value());
                    if (solids) program->set("uSolidDepths", *solids);
                },
                Blend::Add);
            control.report((sample + 1.0) / request.presentation.cinematic.samples);
        }
        for (std::size_t quarter = 0; quarter < FilmPixel::kQuarters; ++quarter) {
            const std::vector<glm::vec4> added = sums.readFloats(quarter);
            for (std::size_t index = 0; index < added.size(); ++index)
                film.pixels[index].addToQuarter(quarter, added[index]);
        }
        film.samples = request.presentation.cinematic.samples;
    }

private:
    Frame cast(const RayPlan& plan, const std::string& shaderText, RenderControl& control) {
        const auto program = programs_.of(kFullScreen, shaderText);
        const Texture* hullDepths = plan.sampling.technique == Technique::TwoPass ? &drawHull(plan) : nullptr;
        const Target& target = volumeTarget_.of(plan.size);
        fillInBands(target, plan.region, samplesPerRowOf(plan), control, [&] {
            inputs_.set(*program, plan);
            if (hullDepths == nullptr) return;
            program->set("uHullDepths", *hullDepths);
            program->set("uIsEyeInHull", mayEyeBeInHull(plan, isBoundByClearances(plan)));
        });
        return target.read();
    }

    /// A shader that does not compile gives way to the last one of its file that did, or to plain compositing.
    Frame castCustom(RayPlan plan, const CustomShader* shader, RenderControl& control) {
        const auto castWith = [&](const std::string& userText) {
            RayPlan own = plan;
            if (!skipsClearSpace(userText)) own.distanceMap = nullptr;
            return cast(own, withUserText(modeText(own) + joinedFiles({"ray_loop.frag"}), userText), control);
        };
        std::string error = "no shader is chosen";
        if (shader != nullptr) {
            try {
                Frame frame = castWith(shader->source);
                lastGoodTexts_[shader->path] = shader->source;
                return frame;
            } catch (const CompileError& failure) {
                error = firstErrorIn(failure.what());
            }
        }
        const auto lastGood = shader != nullptr ? lastGoodTexts_.find(shader->path) : lastGoodTexts_.end();
        if (lastGood == lastGoodTexts_.end()) plan.kernel = Kernel::Layers;
        Frame frame = plan.kernel == Kernel::Custom
                          ? castWith(lastGood->second)
                          : cast(plan, modeText(plan) + joinedFiles({"ray_loop.frag"}), control);
        frame.shaderError = error;
        return frame;
    }

    const Texture& drawHull(const RayPlan& plan) {
        const bool usesClearances = isBoundByClearances(plan);
        const Triangles& hull = hulls_.of(usesClearances ? std::shared_ptr<const void>(plan.distanceMap) : plan.volume,
                                          [&] { return std::make_unique<Triangles>(hullOf(plan, usesClearances)); });
        const auto program = programs_.of(kProxy, joinedFiles({"techniques/hull.frag"}));
        const Target& target = hullTarget_.of(plan.size);
        inputs_.set(*program, plan);
        program->set("uMmFromVertex", glm::inverse(plan.voxelsFromMm));
        program->set("uVertexOfEye", plan.eyeVoxel);
        target.clear(kNoDepthMm);
        target.aim(plan.region, Blend::Minimum);
        hull.draw(0, hull.count());
        return target.layer(0);
    }

    Frame blendSlices(const RayPlan& plan, RenderControl& control) {
        const bool isMaximum = plan.kernel == Kernel::Mip;
        const std::string common =
            modeText(plan) + joinedFiles({isMaximum ? "techniques/blend_maximum.glsl" : "techniques/blend_under.glsl"});
        const auto slicer = programs_.of(kProxy, common + joinedFiles({"techniques/slice.frag"}));
        const auto resolver = programs_.of(kFullScreen, common + joinedFiles({"techniques/resolve.frag"}));
        const SliceStack stack(plan);
        const Triangles slices(stack.vertices);
        const Target& blended = blendTarget_.of(plan.size);
        const Target& target = volumeTarget_.of(plan.size);
        blended.clear(0);
        const auto prepare = [&] {
            inputs_.set(*slicer, plan);
            slicer->set("uMmFromVertex", glm::mat3(1));
            slicer->set("uSliceNormal", stack.normal);
            slicer->set("uSliceSpacingMm", stack.spacingMm);
            blended.aim(plan.region, isMaximum ? Blend::Maximum : Blend::Under);
        };
        inPortions(slices.count(), static_cast<double>(plan.size.area()), control, prepare,
                   [&](int first, int count) { slices.draw(first, count); });
        inputs_.set(*resolver, plan);
        resolver->set("uFirstBlended", blended.layer(0));
        resolver->set("uSecondBlended", blended.layer(1));
        target.fill(plan.region);
        return target.read();
    }

    void fillInBands(const Target& target, const PixelRect& pixels, double samplesPerRow, RenderControl& control,
                     const std::function<void()>& prepare, Blend blend = Blend::Replace) const {
        inPortions(pixels.end.y - pixels.first.y, samplesPerRow, control, prepare, [&](int first, int count) {
            target.fill({pixels.first + glm::ivec2(0, first), {pixels.end.x, pixels.first.y + first + count}}, blend);
        });
    }

    /// Short draws keep the desktop alive, the driver's watchdog quiet, and slices able to cut in.
    void inPortions(int total, double samplesEach, RenderControl& control, const std::function<void()>& prepare,
                    const std::function<void(int first, int count)>& draw) const {
        using namespace std::chrono_literals;
        const int most = mostAtOnceOf(samplesEach);
        int portion = most > 4 * total ? total : std::min(kFirstAtOnce, most);
        prepare();
        for (int done = 0; done < total;) {
            if (control.wantsPause()) {
                control.pause();
                context_.makeCurrent();
                prepare();
            }
            const auto started = std::chrono::steady_clock::now();
            draw(done, std::min(portion, total - done));
            glFinish();
            checkErrors("drawing");
            done += portion;
            const auto spent = std::chrono::steady_clock::now() - started;
            if (spent < 4ms) portion = std::min({2 * portion, std::max(portion, total / 4), most});
            if (spent > (portion > kFirstAtOnce ? 20ms : 200ms)) portion = std::max(portion / 2, 1);
        }
    }

    Context context_;  ///< First, so that it outlives everything made in it.
    RayPlanner planner_{Skipping::ByRay};
    PathPlanner pathPlanner_;
    Programs programs_;
    Inputs inputs_;
    Uploads<Triangles> hulls_;
    std::map<Path, std::string> lastGoodTexts_;
    SizedTarget sliceTarget_{{kFourBytes}};
    SizedTarget volumeTarget_{{kFourBytes, kOneFloat}};
    SizedTarget hullTarget_{{TexelFormat{GL_RG32F, GL_RG, GL_FLOAT}}};
    SizedTarget blendTarget_{{kFourFloats, kFourFloats}};
};

}  // namespace
}  // namespace gl

std::unique_ptr<Renderer> makeGlRenderer(bool needsHardware, const std::string& card) {
    return std::make_unique<gl::GlRenderer>(needsHardware, card);
}

std::vector<std::string> graphicsCards() {
    return gl::Context::cards();
}

}  // namespace trivox
