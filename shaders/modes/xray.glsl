// The share of a beam that is absorbed, with attenuation in proportion to a value's height above the window's black.
uniform float uAttenuationPerMm;

struct RayState {
    float greyMm;
    Peak peak;
};

RayState beginRay() {
    return RayState(0.0, Peak(storedOfGrey(0.0), kFar));
}

float clearCells(RayState ray, ivec3 cell) {
    return clearanceOf(cell);
}

bool accumulate(inout RayState ray, Step step) {
    float stored = storedAt(step.voxel);
    ray.greyMm += max(mapped(uGreyFromStored, stored), 0.0) * step.lengthMm;
    raise(ray.peak, stored, step.depthMm);
    return true;
}

Result finishRay(RayState ray, Backdrop backdrop) {
    return projected(1.0 - exp2(-min(ray.greyMm * uAttenuationPerMm, 30.0)), ray.peak.depthMm, backdrop);
}
