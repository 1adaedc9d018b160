// Maximum intensity difference accumulation.
uniform float uMidaBlend;

struct RayState {
    Composite composite;
    Peak peak;
};

RayState beginRay() {
    return RayState(kNothingYet, Peak(storedOfGrey(0.0), kFar));
}

float clearCells(RayState ray, ivec3 cell) {
    float notHigher = cellsNotAbove(cell, greyOf(ray.peak.stored) < 1.0 ? mapped(uLevelFromStored, ray.peak.stored) : 65535.0);
    return isOpen(ray.composite) ? min(notHigher, clearanceOf(cell)) : notHigher;
}

bool accumulate(inout RayState ray, Step step) {
    float stored = storedAt(step.voxel);
    float before = greyOf(ray.peak.stored);
    if (before < 1.0) raise(ray.peak, stored, step.depthMm);
    float thinning = (greyOf(ray.peak.stored) - before) * min(1.0 + uMidaBlend, 1.0);
    ray.composite.colour *= 1.0 - thinning;
    ray.composite.heaviest *= 1.0 - thinning;
    ray.composite.transmittance = mix(ray.composite.transmittance, 1.0, thinning);
    if (isOpen(ray.composite))
        addTissue(ray.composite, tissueOf(step, stored, ray.composite.transmittance), step.lengthMm, step.depthMm);
    return isOpen(ray.composite) || greyOf(ray.peak.stored) < 1.0;
}

Result finishRay(RayState ray, Backdrop backdrop) {
    Result result = over(ray.composite, backdrop);
    Result mip = projected(greyOf(ray.peak.stored), ray.peak.depthMm, backdrop);
    vec3 colour = mix(result.colour, mip.colour, max(uMidaBlend, 0.0));
    return uMidaBlend < 0.5 ? Result(colour, result.opacity, result.depthMm) : Result(colour, mip.opacity, mip.depthMm);
}
