// The maximum through the projection window; or the minimum, as the maximum of negated numbers.
const float kSign = kIsMinimum ? -1.0 : 1.0;

#define RayState Peak

RayState beginRay() {
    // Nothing short of the near end of the window shows.
    return Peak(kSign * storedOfGrey(kIsMinimum ? 1.0 : 0.0), kFar);
}

float clearCells(RayState ray, ivec3 cell) {
    return cellsNotAbove(cell, mapped(uLevelFromStored, ray.stored));
}

bool accumulate(inout RayState ray, Step step) {
    raise(ray, kSign * storedAt(step.voxel), step.depthMm);
    return ray.stored < kSign * storedOfGrey(kIsMinimum ? 0.0 : 1.0);
}

Result finishRay(RayState ray, Backdrop backdrop) {
    return projected(greyOf(kSign * ray.stored) * (kIsMinimum ? 1.0 : 1.0 - fadeAt(ray.depthMm)), ray.depthMm, backdrop);
}
