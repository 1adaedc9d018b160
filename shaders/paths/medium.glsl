// The volume under its transfer function, as paths meet it, and how rays are tracked through it.
uniform usampler3D uMajorants;
uniform usampler2D uMaterials;
uniform float uVoxelMm;
uniform float uMostExtinctionPerMm;
uniform float uSurfacePerGradient;

const bool kUsesMagnitude = kHasGradientFactors || kRegionCount > 0;

Tissue tissueAt(vec3 voxel, float stored) {
    vec4 found = texelFetch(uTable, texelOfStored(stored), 0);
    Tissue tissue = Tissue(found.rgb, found.a, 0);
    if (kUsesMagnitude) applyGradient(stored, length(fieldGradient(voxel, true)) * uValuesPerGradientUnit, tissue);
    tissue.extinctionPerMm *= uOpacityUnitsPerMm;
    return tissue;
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
        uint entry = texelFetch(uMajorants, clamp(ivec3(cell), ivec3(0), textureSize(uMajorants, 0) - 1), 0).r;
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
        margin *= max(1.0 - tissueAt(voxel, storedAt(voxel)).extinctionPerMm / majorant, 0.0);
        if (margin < 1.0) return span.x + doneMm;
        depth = -log2(roll());
    }
    return kFar;
}

struct Meeting {
    Spot spot;
    float emission;
    float liftMm;
};

// A cut has no gradient, yet is a surface.
void takeCutFace(vec3 pointMm, vec3 back, inout Meeting meeting) {
    float nearestMm = kFaceVoxels * uVoxelMm;
    vec4 point = vec4(pointMm, 1.0);
    for (int index = 0; index < uPlaneEnds.y + int(kHasHole); ++index) {
        vec4 face = uPlanes[index];
        if (kHasHole && index == uPlaneEnds.y) face = -(dot(face, point) < dot(uPlanes[index + 1], point) ? face : uPlanes[index + 1]);
        if (dot(face, point) >= nearestMm || dot(face.xyz, back) >= -1e-3) continue;
        vec3 entry = uEyeVoxel + uVoxelsFromMm * (pointMm - back * (dot(face, point) / dot(face.xyz, back)));
        if (tissueAt(entry, storedAt(entry)).extinctionPerMm * uVoxelMm <= kLeastFaceDepth) continue;
        nearestMm = dot(face, point);
        meeting.spot.normal = -face.xyz;
        meeting.spot.surface = 1.0;
        meeting.liftMm = nearestMm + 0.1 * uVoxelMm;
    }
}

Meeting meetingAt(vec3 pointMm, vec3 back, float leastRoughness) {
    vec3 voxel = uEyeVoxel + uVoxelsFromMm * pointMm;
    float stored = storedAt(voxel);
    Tissue tissue = tissueAt(voxel, stored);
    vec3 material = vec3((uvec3(texelFetch(uMaterials, texelOfStored(stored), 0).r) >> uvec3(0u, 10u, 20u)) & 1023u) / 1023.0;
    vec3 gradient = fieldGradient(voxel, true);
    vec3 normal = length(gradient) > kFlatGradient ? normalize(dot(gradient, back) < 0.0 ? -gradient : gradient) : back;
    Spot spot = Spot(tissue.colour * tissue.colour * (0.75 + 0.25 * tissue.colour), normal,
                     smoothstep(0.0, 1.0, length(gradient) * uSurfacePerGradient), max(material.x, leastRoughness), material.y);
    Meeting meeting = Meeting(spot, material.z * kFullEmission, spot.surface * kLiftVoxels / length(uVoxelsFromMm * normal));
    if (uSurfacePerGradient > 0.0) takeCutFace(pointMm, back, meeting);
    return meeting;
}
