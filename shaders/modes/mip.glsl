// Maximum intensity projection, through the projection window.
uniform usampler3D uPeaks;
uniform vec2 uGreyFromStored;
uniform vec2 uLevelFromStored;
uniform bool uIsProjectionInverted;

struct RayState {
    float peak;  // Starts at the window's black, since nothing below it shows.
    float depthMm;
};

RayState beginRay() {
    return RayState(-uGreyFromStored.y / uGreyFromStored.x, kFar);
}

float clearCells(RayState ray, ivec3 cell) {
    uint peaks = texelFetch(uPeaks, cell, 0).r;
    float level = mapped(uLevelFromStored, ray.peak);
    if (float(peaks >> 16) <= level) return float(kPeakReachCells + 1);
    return float(peaks & 65535u) <= level ? 1.0 : 0.0;
}

bool accumulate(inout RayState ray, Step step) {
    float stored = sampleLinear(step.voxel);
    if (stored > ray.peak) ray = RayState(stored, step.depthMm);
    return mapped(uGreyFromStored, ray.peak) < 1.0;
}

bool isInTail(RayState ray) {
    return false;
}

Result finishRay(RayState ray, Backdrop backdrop) {
    float brightness = clamp(mapped(uGreyFromStored, ray.peak), 0.0, 1.0);
    float grey = uIsProjectionInverted ? 1.0 - brightness : brightness;
    bool planeWins = backdrop.isPlane && (uIsProjectionInverted ? backdrop.colour.r <= grey : backdrop.colour.r >= grey);
    float opacity = backdrop.isPlane ? 1.0 : 0.0;
    if (planeWins || !backdrop.isBehindVolume) return Result(backdrop.colour, opacity, backdrop.depthMm);
    return Result(vec3(grey), opacity, ray.depthMm);
}
