// Clips, steps and skips for every mode. Row 0 of the target is the top of the picture.
uniform vec2 uPictureSize;
uniform vec3 uEyeVoxel;
uniform mat3 uVoxelsFromMm;
uniform vec3 uForward;
uniform vec3 uPerColumn;
uniform vec3 uPerRow;
uniform bool uIsOrthographic;

// The box's faces, then the clip planes, then the hole's, then the slice planes; uPlaneEnds says where each run ends.
uniform vec4 uPlanes[kMaxPlanes];
uniform ivec4 uPlaneEnds;
uniform vec2 uPlaneGreyFromStored;
uniform bool uArePlanesNearest;

uniform float uStepMm;
uniform bool uIsJittered;
uniform sampler2D uBlueNoise;
uniform bool uCanSkip;
uniform vec3 uBackground;

layout(location = 0) out vec4 outColour;
layout(location = 1) out float outDepthMm;

vec3 gOriginMm;  // From the eye.
vec3 gDirection;
vec3 gOriginVoxel;
vec3 gVoxelsPerMm;
vec3 gMmPerVoxel;
float gPhase;
float gStepMm;

// Large and finite for 0, so that rays along an axis or a plane need no case of their own.
float reciprocal(float value) {
    return (value < 0.0 ? -1.0 : 1.0) / max(abs(value), 1e-20);
}

void aimRay() {
    vec2 offset = gl_FragCoord.xy - uPictureSize / 2.0;
    vec3 aside = uPerColumn * offset.x + uPerRow * offset.y;
    gStepMm = uStepMm;
    gOriginMm = uIsOrthographic ? aside : vec3(0.0);
    gDirection = uIsOrthographic ? uForward : normalize(uForward + aside);
    gOriginVoxel = uEyeVoxel + uVoxelsFromMm * gOriginMm;
    gVoxelsPerMm = uVoxelsFromMm * gDirection;
    gMmPerVoxel = vec3(reciprocal(gVoxelsPerMm.x), reciprocal(gVoxelsPerMm.y), reciprocal(gVoxelsPerMm.z));
    gPhase = uIsJittered ? texelFetch(uBlueNoise, ivec2(gl_FragCoord.xy) % kBlueNoiseSide, 0).r : 0.0;
}

float depthOf(vec4 plane) {
    return -(dot(plane.xyz, gOriginMm) + plane.w) * reciprocal(dot(plane.xyz, gDirection));
}

// A span is a near and a far depth.
vec2 narrowed(vec2 span, int firstPlane, int endPlane) {
    for (int index = firstPlane; index < endPlane; ++index) {
        float crossingMm = depthOf(uPlanes[index]);
        bool isLeaving = dot(uPlanes[index].xyz, gDirection) < 0.0;
        span = isLeaving ? vec2(span.x, min(span.y, crossingMm)) : vec2(max(span.x, crossingMm), span.y);
    }
    return span;
}

Backdrop backdropOf(vec2 inBox) {
    float nearestMm = kFar;
    for (int index = uPlaneEnds.z; index < uPlaneEnds.w; ++index) {
        float depthMm = depthOf(uPlanes[index]);
        if (depthMm >= inBox.x && depthMm <= inBox.y) nearestMm = min(nearestMm, depthMm);
    }
    if (nearestMm == kFar) return Backdrop(uBackground, false, false, kFar);
    vec3 voxel = gOriginVoxel + gVoxelsPerMm * nearestMm;
    float grey = mapped(uPlaneGreyFromStored, uArePlanesNearest ? sampleNearest(voxel) : sampleLinear(voxel));
    return Backdrop(vec3(clamp(grey, 0.0, 1.0)), true, false, nearestMm);
}

// Steps are numbered from the eye, so that neither clipping nor skipping moves a sample.
Step stepAt(float number, vec2 span) {
    float startMm = (number + gPhase) * gStepMm;
    float fromMm = max(startMm, span.x);
    float toMm = min(startMm + gStepMm, span.y);
    float depthMm = (fromMm + toMm) / 2.0;
    return Step(gOriginVoxel + gVoxelsPerMm * depthMm, gDirection, depthMm, toMm - fromMm);
}

// The first step whose sample may lie outside the cube that reaches clear - 1 cells round cell.
float firstStepPast(vec3 cell, float clear) {
    vec3 faces = cell + mix(vec3(1.0 - clear), vec3(clear), greaterThan(gMmPerVoxel, vec3(0.0)));
    vec3 exitMm = (faces * float(kVoxelsPerCell) - gOriginVoxel) * gMmPerVoxel;
    // A sample lies half a step in; the rest is room for rounding.
    return ceil(min(exitMm.x, min(exitMm.y, exitMm.z)) / gStepMm - gPhase - 0.51);
}

// Returns false when the ray has ended early.
bool march(inout RayState ray, vec2 span) {
    if (span.x >= span.y) return true;
    float number = floor(span.x / gStepMm - gPhase);
    float endNumber = span.y / gStepMm - gPhase;
    bool isLive = true;
    while (isLive && number < endNumber) {
        while (uCanSkip && number < endNumber) {
            vec3 cell = floor(clampToVolume(stepAt(number, span).voxel) / float(kVoxelsPerCell));
            float clear = clearCells(ray, ivec3(cell));
            if (clear == 0.0) break;
            number = max(number + 1.0, firstStepPast(cell, clear));
        }
        for (int run = 0; run < 4 && isLive && number < endNumber; ++run, ++number) {
            Step step = stepAt(number, span);
            isLive = accumulate(ray, step);
            if (gStepMm == uStepMm && isInTail(ray)) {
                span.x = step.depthMm + step.lengthMm / 2.0;
                gStepMm *= kTailStepFactor;
                number = floor(span.x / gStepMm - gPhase) - 1.0;
                endNumber = span.y / gStepMm - gPhase;
            }
        }
    }
    return isLive;
}

void main() {
    aimRay();
    vec2 inBox = narrowed(vec2(uIsOrthographic ? -kFar : 0.0, kFar), 0, uPlaneEnds.x);
    Backdrop backdrop = backdropOf(inBox);
    vec2 kept = narrowed(inBox, uPlaneEnds.x, uPlaneEnds.y);
    kept.y = min(kept.y, backdrop.depthMm);

    // A hole leaves a part before it and a part behind.
    vec2 hole = narrowed(kept, uPlaneEnds.y, uPlaneEnds.z);
    if (uPlaneEnds.y == uPlaneEnds.z || hole.x >= hole.y) hole = vec2(kFar);
    vec2 before = vec2(kept.x, min(kept.y, hole.x));
    vec2 behind = vec2(hole.y, kept.y);
    backdrop.isBehindVolume = before.x < before.y || behind.x < behind.y;

    RayState ray = beginRay();
    for (int part = 0; part < 2; ++part) {
        if (!march(ray, part == 0 ? before : behind)) break;
    }
    Result result = finishRay(ray, backdrop);
    outColour = vec4(result.colour, result.opacity);
    outDepthMm = result.depthMm;
}
