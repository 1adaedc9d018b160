#include "workflows/backend.h"

#include <set>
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
        if (hasCard()) {
            try {
                return renderOn(*preferred_, render);
            } catch (const DeviceLost&) {
                isLost_ = true;
            }
        }
        if (!otherGl_) otherGl_ = makeGlRenderer(false);
        return renderOn(*otherGl_, render);
    }

    void tracePaths(const VolumeRequest& request, std::span<const float> solidDepthsMm, Film& film,
                    RenderControl& control) override {
        attempt(request.volume, [&](Renderer& renderer) {
            renderer.tracePaths(request, solidDepthsMm, film, control);
            return Frame{};
        });
    }

private:
    bool hasCard() const { return preferred_ && !isLost_; }

    template <class Render>
    Frame attempt(const VolumePtr& volume, const Render& render) {
        if (hasCard() && !refused_.contains(volume)) {
            try {
                return renderOn(*preferred_, render);
            } catch (const DeviceLost&) {
                isLost_ = true;
            } catch (const BackendError&) {
                std::erase_if(refused_, [](const auto& own) { return own.expired(); });
                refused_.insert(volume);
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
    std::unique_ptr<Renderer> otherGl_;
    bool isLost_ = false;  ///< Its renderer stays, since a picture of it may have paused for this one.
    Renderer* last_ = preferred_ ? preferred_.get() : cpu_.get();
    std::set<std::weak_ptr<const Volume>, std::owner_less<>> refused_;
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

std::unique_ptr<Renderer> makeRenderer(Backend backend, const std::string& card) {
    if (backend == Backend::Cpu) return makeCpuRenderer();
    if (backend == Backend::Gl) return makeGlRenderer(false, card);
    try {
        return withCpuFallback(makeGlRenderer(true, card));
    } catch (const BackendError&) {
        return card.empty() ? withCpuFallback(nullptr) : makeRenderer(backend);
    }
}

}  // namespace trivox
