// What the ray loop and a mode pass to each other. A mode defines RayState and these functions:
//
//   RayState beginRay()
//   float    clearCells(RayState ray, ivec3 cell)       0 to sample; else n: nothing within n - 1 cells can matter
//   bool     accumulate(inout RayState ray, Step step)  false once later steps cannot change the result
//   Result   finishRay(RayState ray, Backdrop backdrop)
//
// With the macro that announces it, it may also define:
//
//   void beginSecondPass(inout RayState ray)  HAS_SECOND_PASS: the ray is marched again
//
// src/render/cpu/modes/ has the same modes for the CPU, and says what each one does.
uniform usampler3D uClearances;
uniform usampler3D uPeaks;
uniform vec2 uLevelFromStored;
uniform vec2 uGreyFromStored;
uniform bool uIsProjectionInverted;
uniform vec3 uTint;
uniform float uStoredThreshold;
uniform vec2 uCueFromDepth;
uniform float uDepthCue;

struct Result {
    vec3 colour;
    float opacity;  // How much of what lies behind depthMm is hidden.
    float depthMm;
};

struct Peak {
    float stored;
    float depthMm;
};

void raise(inout Peak peak, float stored, float depthMm) {
    if (stored > peak.stored) peak = Peak(stored, depthMm);
}

float clearanceOf(ivec3 cell) {
    return float(texelFetch(uClearances, cell, 0).r);
}

// As clearCells, for a ray that only levels above this one can change.
float cellsNotAbove(ivec3 cell, float level) {
    uint peaks = texelFetch(uPeaks, cell, 0).r;
    if (float(peaks >> 16) <= level) return float(kPeakReachCells + 1);
    return float(peaks & 65535u) <= level ? 1.0 : 0.0;
}

float fadeAt(float depthMm) {
    return clamp(mapped(uCueFromDepth, depthMm), 0.0, 1.0) * uDepthCue;
}

float greyOf(float stored) {
    return clamp(mapped(uGreyFromStored, stored), 0.0, 1.0);
}

float storedOfGrey(float grey) {
    return (grey - uGreyFromStored.y) / uGreyFromStored.x;
}

// Ends a ray that comes down to one brightness. Something solid behind it shows where it is the brighter.
Result projected(float brightness, float depthMm, Backdrop backdrop) {
    float opacity = backdrop.isSolid ? 1.0 : 0.0;
    if (!backdrop.isBehindVolume) return Result(backdrop.colour, opacity, backdrop.depthMm);
    float grey = uIsProjectionInverted ? 1.0 - brightness : brightness;
    vec3 own = uTint * grey;
    if (!backdrop.isSolid) return Result(own, opacity, depthMm);
    vec3 solid = backdrop.colour;
    bool solidWins = any(uIsProjectionInverted ? lessThan(solid, vec3(grey)) : greaterThan(solid, vec3(grey)));
    return Result(uIsProjectionInverted ? min(own, solid) : max(own, solid), opacity,
                  solidWins ? backdrop.depthMm : depthMm);
}
