// Closest vessel projection: the first local maximum at or above the threshold, or else the maximum.

#define RayState Peak

float leastDip() {
    return kLeastDipGrey / uGreyFromStored.x;
}

RayState beginRay() {
    return Peak(min(storedOfGrey(0.0), uStoredThreshold - 2.0 * leastDip()), kFar);
}

float clearCells(RayState ray, ivec3 cell) {
    // In a vessel, a lower sample is just what is being looked for.
    return ray.stored >= uStoredThreshold ? 0.0 : cellsNotAbove(cell, mapped(uLevelFromStored, ray.stored));
}

bool accumulate(inout RayState ray, Step step) {
    float stored = storedAt(step.voxel);
    bool isPast = ray.stored >= uStoredThreshold && stored < ray.stored - leastDip();
    raise(ray, stored, step.depthMm);
    return !isPast;
}

Result finishRay(RayState ray, Backdrop backdrop) {
    return projected(greyOf(ray.stored) * (1.0 - fadeAt(ray.depthMm)), ray.depthMm, backdrop);
}
