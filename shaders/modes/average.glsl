// The mean, by length, of the samples at or above the threshold.

struct RayState {
    float greyMm;
    float lengthMm;
    Peak peak;
};

RayState beginRay() {
    return RayState(0.0, 0.0, Peak(-3e38, kFar));
}

float clearCells(RayState ray, ivec3 cell) {
    return clearanceOf(cell);
}

bool accumulate(inout RayState ray, Step step) {
    float stored = storedAt(step.voxel);
    if (stored >= uStoredThreshold) {
        ray.greyMm += mapped(uGreyFromStored, stored) * step.lengthMm;
        ray.lengthMm += step.lengthMm;
        raise(ray.peak, stored, step.depthMm);
    }
    return true;
}

Result finishRay(RayState ray, Backdrop backdrop) {
    return projected(clamp(ray.greyMm / max(ray.lengthMm, 1e-30), 0.0, 1.0), ray.peak.depthMm, backdrop);
}
