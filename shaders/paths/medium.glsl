// The volume under its transfer function, as paths meet it, and how rays are tracked through it.
uniform usampler3D uMajorants;
uniform usampler2D uMaterials;
uniform usampler2D uLookMaterials;
uniform float uVoxelMm;
uniform float uMostExtinctionPerMm;
uniform float uSurfacePerGradient;

const bool kUsesMagnitude = kHasGradientFactors || kRegionCount > 0;

Tissue tissueAt(vec3 voxel, float stored, int label) {
    vec4 found = label > 0 ? texelFetch(uLookEntries, texelOfLook(label, stored), 0) : texelFetch(uTable, texelOfStored(stored), 0);
    Tissue tissue = Tissue(found.rgb, found.a, 0);
    if (kUsesMagnitude && label == 0) applyGradient(stored, length(fieldGradient(voxel, true)) * uValuesPerGradientUnit, tissue);
    return tissue;
}

float extinctionAt(vec3 voxel) {
    return (tissueAt(voxel, storedAt(voxel), labelAt(voxel)).extinctionPerMm + glowAt(voxel).a) * uOpacityUnitsPerMm;
}

void aimAlong(vec3 originMm, vec3 direction) {
    gOriginMm = originMm;
    gDirection = direction;
    gOriginVoxel = uEyeVoxel + uVoxelsFromMm * originMm;
    gVoxelsPerMm = uVoxelsFromMm * direction;
}

// Follows the ray that is aimed. Each collision multiplies the margin by the share of the majorant that is not there,
// and the ray stops when that falls below 1. Returns the depth at which it did, or kFar.
float track(vec2 within, inout float margin) {
    vec2 span = narrowed(within, 0, uPlaneEnds.y);
    vec2 hole = kHasHole ? narrowed(span, uPlaneEnds.y, uPlaneEnds.z) : vec2(kFar);
    // From the start of the span on, so that far from the eye the steps are not lost in rounding.
    vec3 start = voxelAt(span.x);
    hole = hole.x < hole.y ? hole - span.x : vec2(kFar);
    vec3 mmPerVoxel = vec3(reciprocal(gVoxelsPerMm.x), reciprocal(gVoxelsPerMm.y), reciprocal(gVoxelsPerMm.z));
    float side = float(kVoxelsPerCell);
    float depth = -log2(roll());
    for (float doneMm = 0.0; doneMm < span.y - span.x;) {
        if (doneMm >= hole.x) {
            doneMm = max(doneMm, hole.y);
            hole.x = kFar;
            continue;
        }
        vec3 voxel = start + gVoxelsPerMm * doneMm;
        vec3 cell = floor(voxel / side);
        uint entry = texelFetch(uMajorants, clamp(ivec3(cell - uFirstCell), ivec3(0), textureSize(uMajorants, 0) - 1), 0).r;
        float majorant = uMostExtinctionPerMm * uintBitsToFloat(((entry & 255u) + uint(kMajorantBias)) << kMajorantShift);
        float reach = (float(entry >> 8) + 0.5) * side + kOvershootVoxels;
        vec3 exitsMm = ((cell + 0.5) * side - voxel + sign(mmPerVoxel) * reach) * mmPerVoxel;
        float endMm = min(doneMm + min(exitsMm.x, min(exitsMm.y, exitsMm.z)), min(span.y - span.x, hole.x));
        if (depth >= majorant * (endMm - doneMm)) {
            depth -= majorant * (endMm - doneMm);
            doneMm = endMm;
            continue;
        }
        doneMm += depth / majorant;
        voxel = start + gVoxelsPerMm * doneMm;
        margin *= max(1.0 - extinctionAt(voxel) / majorant, 0.0);
        if (margin < 1.0) return span.x + doneMm;
        depth = -log2(roll());
    }
    return kFar;
}

struct Meeting {
    Spot spot;
        vec3 emitted;
    float liftMm;
};

vec3 dimmed(vec3 albedo) {
    return albedo / (1.0 + kCutDimming * max(albedo.r, max(albedo.g, albedo.b)));
}

// A cut has no gradient, yet is a surface.
void takeCutFace(vec3 pointMm, vec3 back, inout Meeting meeting) {
    vec3 albedo = meeting.spot.albedo;
    float nearestMm = kFaceVoxels * uVoxelMm;
    vec4 point = vec4(pointMm, 1.0);
    for (int index = 0; index < uPlaneEnds.y + int(kHasHole); ++index) {
        vec4 face = uPlanes[index];
        if (kHasHole && index == uPlaneEnds.y) face = -(dot(face, point) < dot(uPlanes[index + 1], point) ? face : uPlanes[index + 1]);
        if (dot(face, point) >= nearestMm || dot(face.xyz, back) >= -1e-3) continue;
        vec3 entry = uEyeVoxel + uVoxelsFromMm * (pointMm - back * (dot(face, point) / dot(face.xyz, back)));
        if (extinctionAt(entry) * uVoxelMm <= kLeastFaceDepth) continue;
        nearestMm = dot(face, point);
        meeting.spot.normal = -face.xyz;
                meeting.spot.surface = 1.0;
        if (index >= uPlaneEnds.x) meeting.spot.albedo = dimmed(albedo);

        meeting.liftMm = nearestMm + 0.1 * uVoxelMm;
    }
}

// Within 0.01 of the power 2.2.
vec3 linearOf(vec3 display) {
    return display * display * (0.75 + 0.25 * display);
}

// A border of the mask or of a segment has no gradient, yet is a surface.
void takeBorder(vec3 voxel, vec3 back, int label, inout Spot spot) {
    vec3 backVoxels = uVoxelsFromMm * back * kBorderVoxels;
    vec3 across = vec3(0.0);
    if (isMasked(voxel + backVoxels / uMask.mostVoxelsPerMm)) across = normalIn(uMaskBricks, uMaskWords, uMask, voxel, 1) + 1e-6 * back;
        if (across != vec3(0.0) && label == 0) spot.albedo = dimmed(spot.albedo);
    if (kHasLabels && labelAt(voxel + backVoxels / uLabels.mostVoxelsPerMm) != label)
        across = normalIn(uLabelsBricks, uLabelsWords, uLabels, voxel, label) + 1e-6 * back;
    if (across == vec3(0.0)) return;
    spot.normal = normalize(dot(across, back) < 0.0 ? -across : across);
    spot.surface = 1.0;
}

// A fused volume shines by its share of the extinction, and scatters nothing.
void takeGlow(vec4 glow, float ownExtinctionPerMm, inout Spot spot, inout vec3 emitted) {
    if (glow.a == 0.0) return;
    float share = glow.a / (glow.a + ownExtinctionPerMm);
    emitted = mix(emitted, linearOf(glow.rgb / glow.a), share);
    spot.albedo *= 1.0 - share;
    spot.surface *= 1.0 - share;
}

Meeting meetingAt(vec3 pointMm, vec3 back, float leastRoughness) {
    vec3 voxel = uEyeVoxel + uVoxelsFromMm * pointMm;
    float stored = storedAt(voxel);
    int label = labelAt(voxel);
    bool isSolid = kHasLabels && isSolidLook(label);
    Tissue tissue = tissueAt(voxel, stored, label);
    uint bits = label > 0 ? texelFetch(uLookMaterials, texelOfLook(label, stored), 0).r : texelFetch(uMaterials, texelOfStored(stored), 0).r;
    vec3 material = vec3((uvec3(bits) >> uvec3(0u, 10u, 20u)) & 1023u) / 1023.0;
    vec3 gradient = fieldGradient(voxel, true);
    vec3 normal = length(gradient) > kFlatGradient ? normalize(dot(gradient, back) < 0.0 ? -gradient : gradient) : back;
    Spot spot = Spot(linearOf(tissue.colour), normal, isSolid ? 0.0 : smoothstep(0.0, 1.0, length(gradient) * uSurfacePerGradient),
                     max(material.x, leastRoughness), material.y);
    vec3 emitted = spot.albedo * material.z * kFullEmission;
    if (uSurfacePerGradient > 0.0 && (isSolid || tissue.extinctionPerMm >= kLeastFaceExtinction)) takeBorder(voxel, back, label, spot);
    takeGlow(glowAt(voxel), tissue.extinctionPerMm, spot, emitted);
    Meeting meeting = Meeting(spot, emitted, spot.surface * kLiftVoxels / length(uVoxelsFromMm * spot.normal));
    if (uSurfacePerGradient > 0.0) takeCutFace(pointMm, back, meeting);
    return meeting;
}
