#pragma once

#include "tests/support/phantoms.h"

namespace trivox::test {

/// Plain compositing or MIP of an oblique phantom, from anywhere and clipped anyhow.
inline VolumeRequest randomRequest(unsigned seed) {
    Random random(seed);
    VolumeRequest request;
    request.volume = volumeOf(Geometry(random.grid({57, 38, 27})), static_cast<VoxelType>(seed % 3), lopsidedBody);
    request.camera = {PatientPoint::at(random.direction() * (seed % 7 == 0 ? 9.0 : 90.0)),
                      PatientPoint::at(random.inCube(3)), random.direction(), 30, random.below(3) == 0};
    // No multiple of any packet's width or height.
    request.size = {37, 35};
    request.presentation = {seed % 4 == 3 ? RenderMode::Mip : RenderMode::Dvr,
                            tissueFunction(),
                            1,
                            {1500, 200},
                            false,
                            {random.below(4) != 0},
                            random.between(0.3, 0.9),
                            false};
    request.background = glm::abs(random.inCube(0.4));
    const auto plane = [&] { return Plane{PatientPoint::at(random.inCube(5)), random.direction()}; };
    if (random.below(3) == 0) request.clip.halfSpaces = {plane()};
    if (random.below(3) == 0) request.clip.wedge = {plane(), plane()};
    return request;
}

/// The same with each ray-cast mode in turn, and any of the options.
inline VolumeRequest randomRichRequest(unsigned seed) {
    Random random(seed + 1000);
    VolumeRequest request = randomRequest(seed + seed / 12);
    const auto sometimes = [&] { return random.below(3) == 0; };
    const auto strength = [&] { return sometimes() ? random.between(0.3, 1) : 0; };
    const auto style = [&] { return static_cast<Style>(sometimes() ? random.below(6) : 0); };
    VolumeProperty& presentation = request.presentation;
    presentation.mode = kModes[seed % static_cast<unsigned>(RenderMode::Cinematic)].mode;
    presentation.isJittered = true;
    presentation.stepMm *= sometimes() ? 5 : 1;
    presentation.projectionWindow = {1800, random.between(-200, 200)};
    presentation.threshold = random.between(-500, 300);
    presentation.midaBlend = random.between(-1, 1);
    presentation.band = {{500, 400}, -600};
    presentation.isosurfaces = {{-450, {0.9, 0.6, 0.5}, 0.3, style()}, {300, Colour(0.9), 0.8, style()}};
    presentation.tint = 1.0 - glm::abs(random.inCube(0.3));
    presentation.sampling = {static_cast<Interpolation>(random.below(3)),
                             static_cast<Classification>(random.below(3)),
                             static_cast<GradientMethod>(random.below(3)),
                             sometimes() ? 1.5 : 1,
                             {static_cast<Filter::Kind>(random.below(3))}};
    presentation.lighting.silhouette = strength();
    presentation.lighting.depthCue = strength();
    presentation.lighting.curvature = strength();
    if (sometimes()) presentation.lighting.lights.push_back({50, -30, 0.5, {0.4, 0.6, 1}});
    if (sometimes()) presentation.tone = {0.5, 5000, 1.2};
    if (sometimes()) presentation.function.widgets = {{{-700, -650, -600, -500}, {0, 1, 0}, 0.2, style()}};
    if (sometimes()) presentation.function.gradientOpacity = {{0, 0.2}, {300, 1}};
    if (sometimes()) presentation.function.regions = {{{200, -750}, {300, 250}, {1, 0, 1}, 0.2, style(), sometimes()}};
    request.showsCutFaces = sometimes();
    request.slicePlanePresentation.window = {1000, 0};
    return request;
}

}  // namespace trivox::test
