#pragma once

#include "core/recent.h"
#include "render/paths/film.h"
#include "render/renderer.h"

namespace trivox {

/// A film takes about 170 bytes a pixel while it is developed.
inline constexpr std::size_t kMaxCinematicPixels = 36'000'000;

/// Whether the picture, or its lens, is path traced.
bool isCinematic(const VolumeRequest& request);
/// The same, ray cast through its transfer function.
VolumeRequest rayCastInstead(VolumeRequest request);
/// Whether the two trace the same paths, and differ at most in how many, and in what is done to the film afterwards.
bool tracesSamePaths(const VolumeRequest& first, const VolumeRequest& second);

/// Whether the two differ only in what the ray caster would not show: the lights, the lens and the materials.
bool isRelit(const VolumeRequest& first, const VolumeRequest& second);
/// Small and noisy, for about a twentieth of a second's work.
VolumeRequest sketchOf(VolumeRequest request);

/// Makes cinematic pictures, and keeps their films, so that asking again with more samples costs only the further ones.
class ProgressiveRenderer {
public:
    /// Without lens and fused volumes. A film that has more samples than are asked for keeps them.
    Frame render(Renderer& renderer, const VolumeRequest& request, RenderControl& control);

private:
    struct Shot {
        Film film;
        Frame rayCast;  ///< For its depths: those of paths are blurred by the lens, and noisy.
        std::optional<std::pair<int, bool>> resolvedFrom = {};  ///< The samples, and whether denoised.
        HdrBuffer hdrBuffer = {};
    };

    /// One picture may need a pass for the lens, each a second one that ends on what is fused, and all that for two
    /// eyes.
    Recent<VolumeRequest, std::optional<Shot>, 8> shots_;
};

}  // namespace trivox
