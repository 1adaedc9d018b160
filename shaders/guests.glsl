// Segments with looks of their own, fused volumes, and the faces of cuts and segments.

uniform isampler3D uLabelsBricks;
uniform usampler2D uLabelsWords;
uniform FieldPlace uLabels;
uniform sampler2D uLookPlaces;  // Scale, offset, last entry and first entry.
uniform sampler2D uLookEntries;
uniform vec4 uFaces[kMaxPlanes + 6];
uniform int uFaceCount;

ivec2 texelOfEntry(int entry) {
    return ivec2(entry % kTableWidth, entry / kTableWidth);
}

int labelAt(vec3 voxel) {
    return kHasLabels ? labelOf(cornersIn(uLabelsBricks, uLabelsWords, uLabels, voxel)) : 0;
}

bool isSolidLook(int look) {
    return look > 0 && texelFetch(uLookPlaces, texelOfEntry(look), 0).z == 0.0;
}

ivec2 texelOfLook(int look, float stored) {
    vec4 place = texelFetch(uLookPlaces, texelOfEntry(look), 0);
    return texelOfEntry(int(place.w) + int(clamp(mapped(place.xy, stored), 0.0, place.z)));
}

struct FusedPlace {
    mat3 linear;
    vec3 offset;
    float storedPerTexel;
    int look;
};

// Its colour times its extinction, and that extinction.
vec4 glowOf(sampler3D volume, FusedPlace fused, vec3 voxel) {
    vec3 size = vec3(textureSize(volume, 0));
    vec3 own = fused.linear * voxel + fused.offset;
    vec3 rim = mix(vec3(0.5), vec3(1e-3), greaterThan(size, vec3(1.0)));
    if (own != clamp(own, -rim, size - 1.0 + rim)) return vec4(0.0);
    float stored = textureLod(volume, (own + 0.5) / size, 0.0).r * fused.storedPerTexel;
    vec4 entry = texelFetch(uLookEntries, texelOfLook(fused.look, stored), 0);
    return vec4(entry.rgb, 1.0) * entry.a;
}

// Of all of them. It is written for each plan.
vec4 glowAt(vec3 voxel);

// Where a ray enters dense tissue through a cut or a segment's border, the gradient says nothing of the surface. The
// ray is lit by that face's normal for as long as it stays in such tissue.
vec3 gFaceNormal;
float gFaceFarMm = kFar;
int gFaceLabel = 0;

bool beginsFace(Step step, int label) {
    float latestMm = step.depthMm - uStepMm;
        vec3 across = vec3(0.0);
    if (isMasked(voxelAt(latestMm))) across = normalIn(uMaskBricks, uMaskWords, uMask, step.voxel, 1) + 1e-9;
    if (kHasLabels && labelAt(voxelAt(latestMm)) != label) across = normalIn(uLabelsBricks, uLabelsWords, uLabels, step.voxel, label) + 1e-9;
        vec2 hole = kHasHole ? narrowed(vec2(latestMm, step.depthMm), uPlaneEnds.y, uPlaneEnds.z) : vec2(0.0);
        // Most tissue lies far from any plane, and drivers limit the rounds of a shader's loops.
    bool isNearPlane = latestMm < gEnteredMm || (kReachesOutside && voxelAt(latestMm) != clamp(voxelAt(latestMm), uOwnBoxLow, uOwnBoxHigh));
    for (int index = 0; isNearPlane && index < uFaceCount + (kHasHole && hole.x < hole.y ? 2 : 0); ++index) {
        vec4 plane = index < uFaceCount ? uFaces[index] : uPlanes[uPlaneEnds.y + index - uFaceCount];
        float crossingMm = depthOf(plane);
        if (crossingMm <= latestMm || crossingMm > step.depthMm) continue;
        latestMm = crossingMm;
        across = plane.xyz;
    }
    gFaceNormal = normalize(across + 1e-12);
    return across != vec3(0.0);
}

// Takes the steps in order.
bool isOnFace(Step step, float extinctionPerMm, int label) {
    bool isOn = extinctionPerMm >= kLeastFaceExtinction || (kHasLabels && isSolidLook(label));
        if (isOn && (abs(step.span.x - gFaceFarMm) > 0.01 * uStepMm || label != gFaceLabel)) isOn = beginsFace(step, label);
gFaceFarMm = isOn ? step.span.y : kFar;
    gFaceLabel = label;
    return isOn;
}
