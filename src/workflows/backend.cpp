#include "workflows/backend.h"

#include "render/cpu/cpu_renderer.h"
#include "render/gl/gl_renderer.h"

namespace trivox {
namespace {

class FallbackRenderer final : public Renderer {
public:
    /// `preferred` may be null.
    explicit FallbackRenderer(std::unique_ptr<Renderer> preferred) : preferred_(std::move(preferred)) {}

    std::string name() const override { return last_->name(); }
    Frame renderSlice(const SliceRequest& request) override {
        return attempt(request.volume, [&](Renderer& renderer) { return renderer.renderSlice(request); });
    }
    Frame renderVolume(const VolumeRequest& request, RenderControl& control) override {
        const auto render = [&](Renderer& renderer) { return renderer.renderVolume(request, control); };
        if (!request.presentation.needsOpenGl()) return attempt(request.volume, render);
        if (!preferred_ && !softwareGl_) softwareGl_ = makeGlRenderer(false);
        return renderOn(preferred_ ? *preferred_ : *softwareGl_, render);
    }

    void tracePaths(const VolumeRequest& request, std::span<const float> solidDepthsMm, Film& film,
                    RenderControl& control) override {
        attempt(request.volume, [&](Renderer& renderer) {
            renderer.tracePaths(request, solidDepthsMm, film, control);
            return Frame{};
        });
    }

private:
    template <class Render>
    Frame attempt(const VolumePtr& volume, const Render& render) {
        if (preferred_ && refused_.lock() != volume) {
            try {
                return renderOn(*preferred_, render);
            } catch (const BackendError&) {
                refused_ = volume;
            }
        }
        return renderOn(*cpu_, render);
    }

    template <class Render>
    Frame renderOn(Renderer& renderer, const Render& render) {
        Frame frame = render(renderer);
        last_ = &renderer;
        return frame;
    }

    std::unique_ptr<Renderer> preferred_;
    std::unique_ptr<Renderer> cpu_ = makeCpuRenderer();
    std::unique_ptr<Renderer> softwareGl_;
    Renderer* last_ = preferred_ ? preferred_.get() : cpu_.get();
    std::weak_ptr<const Volume> refused_;
};

}  // namespace

const char* nameOf(Backend backend) {
    return kBackendNames[static_cast<std::size_t>(backend)].data();
}

std::optional<Backend> backendNamed(std::string_view name) {
    for (const Backend backend : {Backend::Auto, Backend::Cpu, Backend::Gl}) {
        if (name == nameOf(backend)) return backend;
    }
    return std::nullopt;
}

std::unique_ptr<Renderer> withCpuFallback(std::unique_ptr<Renderer> preferred) {
    return std::make_unique<FallbackRenderer>(std::move(preferred));
}

std::unique_ptr<Renderer> makeRenderer(Backend backend) {
    if (backend == Backend::Cpu) return makeCpuRenderer();
    if (backend == Backend::Gl) return makeGlRenderer(false);
    try {
        return withCpuFallback(makeGlRenderer(true));
    } catch (const BackendError&) {
        return withCpuFallback(nullptr);
    }
}

}  // namespace trivox
