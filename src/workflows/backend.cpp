#include "workflows/backend.h"

#include "render/cpu/cpu_renderer.h"
#include "render/gl/gl_renderer.h"

namespace trivox {
namespace {

class FallbackRenderer final : public Renderer {
public:
    explicit FallbackRenderer(std::unique_ptr<Renderer> preferred) : preferred_(std::move(preferred)) {}

    std::string name() const override { return last_->name(); }
    Frame renderSlice(const SliceRequest& request) override {
        return attempt(request.volume, [&](Renderer& renderer) { return renderer.renderSlice(request); });
    }
    Frame renderVolume(const VolumeRequest& request, RenderControl& control) override {
        return attempt(request.volume, [&](Renderer& renderer) { return renderer.renderVolume(request, control); });
    }

private:
    template <class Render>
    Frame attempt(const VolumePtr& volume, const Render& render) {
        if (refused_.lock() != volume) {
            try {
                last_ = preferred_.get();
                return render(*last_);
            } catch (const BackendError&) {
                refused_ = volume;
            }
        }
        last_ = cpu_.get();
        return render(*last_);
    }

    std::unique_ptr<Renderer> preferred_;
    std::unique_ptr<Renderer> cpu_ = makeCpuRenderer();
    Renderer* last_ = preferred_.get();
    std::weak_ptr<const Volume> refused_;
};

}  // namespace

const char* nameOf(Backend backend) {
    return std::array{"auto", "cpu", "gl"}[static_cast<std::size_t>(backend)];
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
        return makeCpuRenderer();
    }
}

}  // namespace trivox
