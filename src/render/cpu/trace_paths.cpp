#include "render/cpu/kernels.h"
#include "render/cpu/paths/tile_tracer.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

void traceTile(const PathPass& pass, const glm::ivec2& corner, Film& film) {
    TileTracer tracer(pass.plan, pass.solidDepthsMm, corner, film);
    const auto done =
        static_cast<int>(film.pixels[static_cast<std::size_t>(corner.y) * film.size.width + corner.x].paths);
    for (int sample = done; sample < film.samples + std::ssize(pass.draws); ++sample)
        tracer.trace(sample, pass.draws[sample - film.samples].data());
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
