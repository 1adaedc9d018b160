// Compositing with every option: tissue, isosurfaces, or isosurfaces within tissue.
uniform vec4 uSurfaceLevels[kMaxIsosurfaces / 4];  // Four to each, in rising order; the unused ones out of reach.
uniform vec4 uSurfaceStyles[kMaxIsosurfaces / 4];
uniform vec4 uSurfaceColours[kMaxIsosurfaces];  // With the opacity.

#define RayState Composite

RayState beginRay() {
    return kNothingYet;
}

float clearCells(RayState ray, ivec3 cell) {
    return clearanceOf(cell);
}

int surfacesUpTo(float stored) {
    float count = 0.0;
    for (int index = 0; index < kMaxIsosurfaces / 4; ++index) count += dot(step(uSurfaceLevels[index], vec4(stored)), vec4(1.0));
    return int(count);
}

// By bisection, and then along the straight line between the last two samples.
float depthOfLevel(vec2 span, vec2 ends, float level) {
    for (int halving = 0; halving < kBisections; ++halving) {
        float middleMm = (span.x + span.y) / 2.0;
        float middle = storedAt(voxelAt(middleMm));
        bool isBefore = (middle >= level) != (ends.x >= level);
        span = isBefore ? vec2(span.x, middleMm) : vec2(middleMm, span.y);
        ends = isBefore ? vec2(ends.x, middle) : vec2(middle, ends.y);
    }
    return mix(span.x, span.y, (level - ends.x) / (ends.y - ends.x));
}

bool accumulate(inout RayState ray, Step step) {
    Tissue tissue = Tissue(vec3(0.0), 0.0, 0);
    if (kShowsTissue || kHasGuests) tissue = tissueOf(step, storedAt(step.voxel), ray.transmittance);
    float doneMm = step.span.x;
    if (kHasSurfaces) {
        vec2 ends = endsOf(step);
        int last = surfacesUpTo(ends.y);
        for (int reached = surfacesUpTo(ends.x); reached != last; reached += sign(last - reached)) {
            int index = reached < last ? reached : reached - 1;
            float hitMm = depthOfLevel(step.span, ends, uSurfaceLevels[index / 4][index % 4]);
            addTissue(ray, tissue, hitMm - doneMm, step.depthMm);
            doneMm = hitMm;
            vec3 voxel = voxelAt(hitMm);
            int style = int(uSurfaceStyles[index / 4][index % 4]);
                        bool isCut = isMasked(voxelAt(step.span.x)) != isMasked(voxelAt(step.span.y));
            vec3 gradient = isCut ? normalIn(uMaskBricks, uMaskWords, uMask, voxel, 1) : fieldGradient(voxel, true);
            addBehind(ray, shaded(uSurfaceColours[index].rgb, style, voxel, gradient, hitMm),
                      uSurfaceColours[index].a, hitMm);
        }
    }
    addTissue(ray, tissue, step.span.y - doneMm, step.depthMm);
    return isOpen(ray);
}

Result finishRay(RayState ray, Backdrop backdrop) {
    return over(ray, backdrop);
}
