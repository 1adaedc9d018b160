#pragma once

#include <memory>
#include <span>
#include <stdexcept>
#include <string>

#include "render/passes/found_parts.h"
#include "render/passes/warped_volumes.h"
#include "render/plan/request.h"

namespace trivox {

class ProgressiveRenderer;
struct Film;

/// Depths at or past this mean that a ray met nothing.
inline constexpr float kNoDepthMm = 1e30F;

/// A rendered picture. In 3D, a pixel's top byte is how opaque the ray turned out to be.
struct Frame {
    Image image;
    /// In 3D, the distance along each ray to the sample that contributes most; in MIP, to the maximum.
    std::vector<float> depthMm;
    /// Why a custom shader's earlier version drew this picture; empty otherwise.
    std::string shaderError = {};

    /// The depth at a place given in fractions of the picture's width and height.
    std::optional<double> depthMmAt(const Vec2& fractions) const;
    /// Whether something more than half opaque lies in front of `pointDepthMm` at that place.
    bool hides(const Vec2& fractions, double pointDepthMm) const;
};

/// Lets the owner of a long render step in.
class RenderControl {
public:
    virtual ~RenderControl() = default;
    /// Asked often and from any thread, so it must be cheap.
    virtual bool wantsPause() const { return false; }
    /// Called on the rendering thread during a pause. It may render slices, and throws Cancelled to give up.
    virtual void pause() {}
    /// Told how much of a cinematic picture is done.
    virtual void report(double /*share*/) {}
    /// Where cinematic pictures keep their films between requests; may be null.
    virtual ProgressiveRenderer* progressive() { return nullptr; }
};

/// This back end cannot draw the request; the CPU one can.
class BackendError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The graphics card was reset, and its renderer will draw nothing more.
class DeviceLost : public BackendError {
public:
    DeviceLost() : BackendError("the graphics card was reset") {}
};

/// Used from one thread only: the one that made it.
class Renderer {
public:
    virtual ~Renderer() = default;

    /// For the status bar, such as "CPU (AVX2, 8 threads)".
    virtual std::string name() const = 0;
    /// In grey; `render` adds colour, curves and what is fused.
    virtual Frame renderSlice(const SliceRequest& request) = 0;
    /// Ray cast, and without lens, ambient occlusion, translucent meshes and anatomy; `render` adds those.
    virtual Frame renderVolume(const VolumeRequest& request, RenderControl& control) = 0;
    /// Brings a film up to the request's samples. Paths from the eye end at `solidDepthsMm`, unless that is empty.
    virtual void tracePaths(const VolumeRequest& request, std::span<const float> solidDepthsMm, Film& film,
                            RenderControl& control) = 0;

    Frame render(const Request& request, RenderControl& control);
    Frame render(const Request& request);

private:
    struct CutVolume {
        std::weak_ptr<const Volume> whole = {};
        std::weak_ptr<const Region> removed = {};
        VolumePtr volume = {};
    };

    SliceRequest withCuts(SliceRequest request);

    FoundPartsPass foundParts_;
    WarpedVolumes warped_;
    CutVolume cut_;
};

}  // namespace trivox
