// Direct volume rendering: front-to-back compositing through the transfer function.
#define RayState Composite

RayState beginRay() {
    return kNothingYet;
}

float clearCells(RayState ray, ivec3 cell) {
    return clearanceOf(cell);
}

bool accumulate(inout RayState ray, Step step) {
    addTissue(ray, tissueOf(step, storedAt(step.voxel), ray.transmittance), step.lengthMm, step.depthMm);
    return isOpen(ray);
}

Result finishRay(RayState ray, Backdrop backdrop) {
    return over(ray, backdrop);
}
