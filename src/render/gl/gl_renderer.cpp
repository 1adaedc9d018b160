#include "render/gl/gl_renderer.h"

#include <algorithm>
#include <chrono>
#include <list>

#include "render/blue_noise.h"
#include "render/gl/context.h"
#include "render/gl/program.h"
#include "render/gl/target.h"

namespace trivox {
namespace gl {
namespace {

/// The texture of one shared, immutable value; made again when the value is another.
class CachedTexture {
public:
    template <class Make>
    const Texture& of(const std::shared_ptr<const void>& source, const Make& make) {
        if (source != source_) {
            texture_ = make();
            source_ = source;
        }
        return *texture_;
    }

private:
    std::shared_ptr<const void> source_;
    std::unique_ptr<Texture> texture_;
};

std::unique_ptr<Texture> tableTexture(const TransferTable& table) {
    std::vector<glm::vec4> texels;
    for (int entry = 0; entry < TransferTable::kEntries; ++entry) {
        const std::uint32_t bits = table.entries[entry].colourBits;
        texels.emplace_back(glm::vec3(bits & 1023, (bits >> 10) & 1023, bits >> 20) / 1023.0F,
                            table.entries[entry].extinctionPerMm);
    }
    return std::make_unique<Texture>(GL_TEXTURE_2D, Index3(kTableWidth, TransferTable::kEntries / kTableWidth, 1),
                                     TexelFormat{GL_RGBA32F, GL_RGBA, GL_FLOAT}, texels.data());
}

void setRays(const Program& program, const RayPlan& plan) {
    program.set("uPictureSize", glm::vec2(plan.size.vec()));
    program.set("uEyeVoxel", plan.eyeVoxel);
    program.set("uVoxelsFromMm", plan.voxelsFromMm);
    program.set("uForward", plan.forward);
    program.set("uPerColumn", plan.perColumn);
    program.set("uPerRow", plan.perRow);
    program.set("uIsOrthographic", plan.isOrthographic);
    std::vector<HalfSpace> planes;
    const auto append = [&](const std::vector<HalfSpace>& run) {
        planes.insert(planes.end(), run.begin(), run.end());
        return static_cast<int>(planes.size());
    };
    program.set("uPlaneEnds",
                glm::ivec4{append(plan.box), append(plan.clip), append(plan.hole), append(plan.slicePlanes)});
    program.set("uPlanes", planes);
    program.set("uPlaneGreyFromStored", plan.planeGreyFromStored);
    program.set("uArePlanesNearest", plan.arePlanesNearest);
    program.set("uStepMm", plan.stepMm);
    program.set("uIsJittered", plan.isJittered);
    program.set("uCanSkip", plan.clearances || plan.peaks);
    program.set("uBackground", plan.background);
}

class GlRenderer final : public Renderer {
public:
    explicit GlRenderer(bool needsHardware) : context_(needsHardware) {}
    ~GlRenderer() override { context_.makeCurrent(); }

    std::string name() const override { return "OpenGL (" + context_.deviceName() + ")"; }

    Frame renderSlice(const SliceRequest& request) override {
        context_.makeCurrent();
        const SlicePlan plan(request);
        const Target& target = sized(sliceTarget_, request.size(), false);
        const Program& program = programOf({"sampling.glsl", "reslice.frag"});
        const auto bindAll = [&] {
            const VolumeTexture& texture = setVolume(program, request.volume);
            program.set("uFirstSample", glm::vec3(plan.firstSample));
            program.set("uPerColumn", glm::vec3(plan.perColumn));
            program.set("uPerRow", glm::vec3(plan.perRow));
            program.set("uPerSample", glm::vec3(plan.perSample));
            program.set("uSampleCount", plan.sampleCount);
            program.set("uSlabMode", static_cast<int>(plan.slabMode));
            program.set("uIsNearest", plan.isNearest);
            program.set("uGreyFromStored", plan.greyFromStored);
            program.set("uHasCurve", plan.curve != nullptr);
            program.set("uGreyFromCurve", plan.greyFromCurve);
            if (plan.curve) {
                program.set("uCurve", curve_.of(plan.curve, [&] {
                    return std::make_unique<Texture>(GL_TEXTURE_2D,
                                                     Index3(kTableWidth, GreyCurve::kEntries / kTableWidth, 1),
                                                     TexelFormat{GL_R32F, GL_RED, GL_FLOAT}, plan.curve->greys.data());
                }));
            }
            program.set("uIsUneven", texture.sliceOrigins != nullptr);
            if (texture.sliceOrigins) program.set("uSliceOrigins", *texture.sliceOrigins);
        };
        RenderControl uninterrupted;
        return drawInBands(target, bindAll, uninterrupted, plan.sampleCount == 1 ? kMaxPictureSide : kFewestRows);
    }

    Frame renderVolume(const VolumeRequest& request, RenderControl& control) override {
        context_.makeCurrent();
        const RayPlan plan = planner_.plan(request);
        const Target& target = sized(volumeTarget_, request.size, true);
        const char* mode = plan.mode == RenderMode::Dvr ? "modes/dvr.glsl" : "modes/mip.glsl";
        const Program& program = programOf({"sampling.glsl", "modes/mode.glsl", mode, "ray_loop.frag"});
        const auto bindAll = [&] {
            setVolume(program, plan.volume);
            setRays(program, plan);
            setMode(program, plan);
            program.set("uBlueNoise", blueNoise_);
        };
        return drawInBands(target, bindAll, control, kFewestRows);
    }

private:
    static constexpr int kFewestRows = 16;

    /// Short draws keep the desktop alive, the driver's watchdog quiet, and slices able to cut in.
    Frame drawInBands(const Target& target, const std::function<void()>& bindAll, RenderControl& control,
                      int rows) const {
        using namespace std::chrono_literals;
        bindAll();
        for (int row = 0; row < target.size().height;) {
            if (control.wantsPause()) {
                control.pause();
                context_.makeCurrent();
                bindAll();
            }
            const auto started = std::chrono::steady_clock::now();
            target.draw(row, rows);
            glFinish();
            row += rows;
            const auto spent = std::chrono::steady_clock::now() - started;
            if (spent < 4ms) rows = std::min(2 * rows, std::max(rows, target.size().height / 4));
            if (spent > 20ms) rows = std::max(rows / 2, kFewestRows);
        }
        return target.read();
    }

    static const Target& sized(std::optional<Target>& target, PixelSize size, bool hasDepth) {
        return target && target->size() == size ? *target : target.emplace(size, hasDepth);
    }

    const Program& programOf(const std::vector<std::string>& files) {
        return programs_.try_emplace(files, files).first->second;
    }

    const VolumeTexture& setVolume(const Program& program, const VolumePtr& volume) {
        volumes_.remove_if([](const VolumeTexture& texture) { return texture.source.expired(); });
        const auto found =
            std::ranges::find_if(volumes_, [&](const VolumeTexture& t) { return t.source.lock() == volume; });
        const VolumeTexture& texture = found != volumes_.end() ? *found : volumes_.emplace_back(volume);
        program.use();
        program.set("uVolume", texture.voxels);
        program.set("uVolumeSize", glm::vec3(volume->voxels().size()));
        program.set("uStoredPerTexel", texture.storedPerTexel);
        return texture;
    }

    void setMode(const Program& program, const RayPlan& plan) {
        const auto cellTexture = [&](GLenum internal, GLenum type, const void* texels) {
            return std::make_unique<Texture>(GL_TEXTURE_3D, plan.cellCount, TexelFormat{internal, GL_RED_INTEGER, type},
                                             texels);
        };
        if (plan.table) program.set("uTable", table_.of(plan.table, [&] { return tableTexture(*plan.table); }));
        if (plan.clearances) {
            program.set("uClearances", clearances_.of(plan.clearances, [&] {
                return cellTexture(GL_R8UI, GL_UNSIGNED_BYTE, plan.clearances->data());
            }));
        }
        if (plan.peaks)
            program.set("uPeaks", peaks_.of(plan.peaks, [&] {
                return cellTexture(GL_R32UI, GL_UNSIGNED_INT, plan.peaks->data());
            }));
        const Lighting& light = plan.lighting;
        program.set("uEntryFromStored", plan.entryFromStored);
        program.set("uOpacityUnitsPerMm", plan.opacityUnitsPerMm);
        program.set("uIsLit", light.isOn);
        program.set("uLighting", glm::vec4(light.ambient, light.diffuse, light.specular, light.shininess));
        program.set("uPatientFromVoxelGradient", plan.patientFromVoxelGradient);
        program.set("uGreyFromStored", plan.greyFromStored);
        program.set("uLevelFromStored", plan.levelFromStored);
        program.set("uIsProjectionInverted", plan.isProjectionInverted);
    }

    Context context_;  ///< First, so that it outlives everything made in it.
    RayPlanner planner_;
    std::map<std::vector<std::string>, Program> programs_;
    std::list<VolumeTexture> volumes_;
    CachedTexture curve_;
    CachedTexture table_;
    CachedTexture clearances_;
    CachedTexture peaks_;
    Texture blueNoise_{
        GL_TEXTURE_2D, {kBlueNoiseSide, kBlueNoiseSide, 1}, {GL_R32F, GL_RED, GL_FLOAT}, blueNoise().data()};
    std::optional<Target> sliceTarget_;
    std::optional<Target> volumeTarget_;
};

}  // namespace
}  // namespace gl

std::unique_ptr<Renderer> makeGlRenderer(bool needsHardware) {
    return std::make_unique<gl::GlRenderer>(needsHardware);
}

}  // namespace trivox
