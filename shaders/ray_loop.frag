// Steps and skips for every mode.

uniform bool uIsJittered;
uniform vec3 uBoxLow;  // Of the voxels that the cells cover.
uniform vec3 uBoxHigh;
uniform sampler2D uBlueNoise;
uniform sampler2D uHullDepths;  // The nearest, and the farthest negated.
uniform bool uIsEyeInHull;

layout(location = 0) out vec4 outColour;
layout(location = 1) out float outDepthMm;

vec3 gMmPerVoxel;
float gPhase;

// Steps are numbered from the eye, so that neither clipping nor skipping moves a sample.
Step stepAt(float number, vec2 span) {
    return stepOver(overlapOf((vec2(number, number + 1.0) + gPhase) * uStepMm, span));
}

// The first step whose sample may lie outside the cube that reaches clear - 1 cells round cell.
float firstStepPast(vec3 cell, float clear) {
    vec3 faces = cell + mix(vec3(1.0 - clear), vec3(clear), greaterThan(gMmPerVoxel, vec3(0.0)));
    vec3 exitMm = (faces * float(kVoxelsPerCell) - gOriginVoxel) * gMmPerVoxel;
    // A sample lies half a step in; the rest is room for rounding.
    return ceil(min(exitMm.x, min(exitMm.y, exitMm.z)) / uStepMm - gPhase - 0.51);
}

// Returns false when the ray has ended early.
bool march(inout RayState ray, vec2 span) {
    if (span.x >= span.y) return true;
    float number = floor(span.x / uStepMm - gPhase);
    float endNumber = span.y / uStepMm - gPhase;
    bool isLive = true;
    while (isLive && number < endNumber) {
        while (kCanSkip && number < endNumber) {
            vec3 cell = floor(clamp(stepAt(number, span).voxel, uBoxLow, uBoxHigh) / float(kVoxelsPerCell));
            float clear = clearCells(ray, ivec3(cell - uFirstCell));
            if (clear == 0.0) break;
            number = max(number + 1.0, firstStepPast(cell, clear));
        }
        for (int run = 0; run < 4 && isLive && number < endNumber; ++run, ++number) {
            isLive = accumulate(ray, stepAt(number, span));
        }
    }
    return isLive;
}

// Wider than the hull by more than a step, so that the steps that its ends cut lie wholly in clear space.
vec2 spanOfHull() {
    vec2 depths = texelFetch(uHullDepths, ivec2(gl_FragCoord.xy), 0).rg;
    float roomMm = 1.5 * uStepMm;
    return vec2(uIsEyeInHull ? -kFar : depths.x - roomMm, roomMm - depths.y);
}

void marchParts(inout RayState ray, Passage passage) {
    vec2 occupied = kHasHull ? spanOfHull() : vec2(-kFar, kFar);
    for (int part = 0; part < 2; ++part) {
                gEnteredMm = part == 0 ? passage.before.x : passage.behind.x;
        if (!march(ray, overlapOf(part == 0 ? passage.before : passage.behind, occupied))) break;
    }
}

void main() {
    aimRay();
    gMmPerVoxel = vec3(reciprocal(gVoxelsPerMm.x), reciprocal(gVoxelsPerMm.y), reciprocal(gVoxelsPerMm.z));
    gPhase = uIsJittered ? texelFetch(uBlueNoise, ivec2(gl_FragCoord.xy) % kBlueNoiseSide, 0).r : 0.0;
    Passage passage = passageOfRay();
    RayState ray = beginRay();
    marchParts(ray, passage);
#ifdef HAS_SECOND_PASS
    beginSecondPass(ray);
    marchParts(ray, passage);
#endif
    Result result = finishRay(ray, passage.backdrop);
    outColour = vec4(toned(result.colour), result.opacity);
    outDepthMm = result.depthMm;
}
