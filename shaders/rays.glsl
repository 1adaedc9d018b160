// A pixel's ray, what clipping leaves of it, and what lies behind it. Row 0 of the target is the top of the picture.
uniform vec2 uPictureSize;
uniform float uStepMm;
uniform vec3 uFirstCell;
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
uniform bool uShowsCutFaces;
uniform bool uHasMeshes;
uniform sampler2D uMeshColours;
uniform sampler2D uMeshDepths;
uniform vec3 uBackground;
uniform vec4 uTone;  // The gain, and the exponent.

const float kFar = 1e30;

vec3 gOriginMm;  // From the eye.
vec3 gDirection;
vec3 gOriginVoxel;
vec3 gVoxelsPerMm;
float gEnteredMm = kFar;  // Where the span that is being marched begins.

// One stretch of the ray, sampled at its middle. A span is a near and a far depth.
struct Step {
    vec3 voxel;
    float depthMm;
    float lengthMm;
    vec2 span;
};

// What lies behind the samples: the background, or something solid (a slice plane, a cut face or a mesh).
struct Backdrop {
    vec3 colour;
    bool isSolid;
    bool isBehindVolume;  // The ray crossed some of the volume that clipping leaves.
    float depthMm;
};

// A hole leaves a span before it and one behind.
struct Passage {
    vec2 before;
    vec2 behind;
    Backdrop backdrop;
};

// Large and finite for 0, so that rays along an axis or a plane need no case of their own.
float reciprocal(float value) {
    return (value < 0.0 ? -1.0 : 1.0) / max(abs(value), 1e-20);
}

void aimRay() {
    vec2 offset = gl_FragCoord.xy - uPictureSize / 2.0;
    vec3 aside = uPerColumn * offset.x + uPerRow * offset.y;
    gOriginMm = uIsOrthographic ? aside : vec3(0.0);
    gDirection = uIsOrthographic ? uForward : normalize(uForward + aside);
    gOriginVoxel = uEyeVoxel + uVoxelsFromMm * gOriginMm;
    gVoxelsPerMm = uVoxelsFromMm * gDirection;
}

vec3 voxelAt(float depthMm) {
    return gOriginVoxel + gVoxelsPerMm * depthMm;
}

Step stepOver(vec2 span) {
    float depthMm = (span.x + span.y) / 2.0;
    return Step(voxelAt(depthMm), depthMm, span.y - span.x, span);
}

vec2 overlapOf(vec2 a, vec2 b) {
    return vec2(max(a.x, b.x), min(a.y, b.y));
}

float depthOf(vec4 plane) {
    return -(dot(plane.xyz, gOriginMm) + plane.w) * reciprocal(dot(plane.xyz, gDirection));
}

vec2 narrowed(vec2 span, int firstPlane, int endPlane) {
    for (int index = firstPlane; index < endPlane; ++index) {
        float crossingMm = depthOf(uPlanes[index]);
        bool isLeaving = dot(uPlanes[index].xyz, gDirection) < 0.0;
        span = overlapOf(span, isLeaving ? vec2(-kFar, crossingMm) : vec2(crossingMm, kFar));
    }
    return span;
}

void placeSlice(float depthMm, bool isBlackClear, inout Backdrop backdrop) {
    if (depthMm >= backdrop.depthMm) return;
    vec3 voxel = voxelAt(depthMm);
        if (kReachesOutside && voxel != clamp(voxel, uOwnBoxLow, uOwnBoxHigh)) return;
    float stored = isMasked(voxel) ? uStoredOfRemoved : (uArePlanesNearest ? sampleNearest(voxel) : sampleLinear(voxel));
    float grey = clamp(mapped(uPlaneGreyFromStored, stored), 0.0, 1.0);
    if (isBlackClear && grey == (uPlaneGreyFromStored.x > 0.0 ? 0.0 : 1.0)) return;
    backdrop = Backdrop(vec3(grey), true, false, depthMm);
}

void placeSolids(vec2 inBox, inout Passage passage) {
    float nearestMm = kFar;
    for (int index = uPlaneEnds.z; index < uPlaneEnds.w; ++index) {
        float depthMm = depthOf(uPlanes[index]);
        if (depthMm >= inBox.x && depthMm <= inBox.y) nearestMm = min(nearestMm, depthMm);
    }
    placeSlice(nearestMm, false, passage.backdrop);
    for (int index = 0; index < 2; ++index) {
        vec2 part = index == 0 ? passage.before : passage.behind;
        if (uShowsCutFaces && part.x < part.y && part.x > inBox.x) placeSlice(part.x, true, passage.backdrop);
    }
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    float meshMm = uHasMeshes ? texelFetch(uMeshDepths, pixel, 0).r : kFar;
    if (meshMm < passage.backdrop.depthMm)
        passage.backdrop = Backdrop(texelFetch(uMeshColours, pixel, 0).rgb, true, false, meshMm);
}

Passage passageOfRay() {
    vec2 inBox = narrowed(vec2(uIsOrthographic ? -kFar : 0.0, kFar), 0, 6);
    vec2 kept = narrowed(inBox, uPlaneEnds.x, uPlaneEnds.y);
    vec2 hole = narrowed(kept, uPlaneEnds.y, uPlaneEnds.z);
    if (uPlaneEnds.y == uPlaneEnds.z || hole.x >= hole.y) hole = vec2(kFar);
    Passage passage = Passage(vec2(kept.x, min(kept.y, hole.x)), vec2(hole.y, kept.y),
                              Backdrop(uBackground, false, false, kFar));
    if (kHasBackdrops) placeSolids(inBox, passage);
    passage.before.y = min(passage.before.y, passage.backdrop.depthMm);
    passage.behind.y = min(passage.behind.y, passage.backdrop.depthMm);
    passage.backdrop.isBehindVolume = passage.before.x < passage.before.y || passage.behind.x < passage.behind.y;
    return passage;
}

vec3 toned(vec3 colour) {
    return pow(clamp(colour * uTone.rgb, 1e-20, 1.0), uTone.aaa);
}
