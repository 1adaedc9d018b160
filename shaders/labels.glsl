// Reads label fields; src/render/plan/label_field.h says what they hold. A place is in the field's own voxels.

struct LabelCorners {
    ivec4 lowLabels, highLabels;
    vec4 lowStrengths, highStrengths;  // Margins, times their trilinear weights.
};

int wordAt(usampler2D words, int index) {
    return int(texelFetch(words, ivec2(index % kWordsPerRow, index / kWordsPerRow), 0).r);
}

ivec4 fourWordsAt(usampler2D words, int first) {
    return ivec4(wordAt(words, first), wordAt(words, first + 1), wordAt(words, first + kStoredSide),
                 wordAt(words, first + kStoredSide + 1));
}

LabelCorners labelCornersAt(isampler3D bricks, usampler2D words, vec3 size, vec3 place) {
    place = clamp(place, vec3(0.0), size - 1.0);
    ivec3 voxel = ivec3(place);
    int brick = texelFetch(bricks, voxel / kBrickSide, 0).r;
    ivec4 low = ivec4(~brick * (kFullMargin + 1) + kFullMargin);
    ivec4 high = low;
    if (brick >= 0) {
        ivec3 within = voxel % kBrickSide;
        int first = brick + within.x + kStoredSide * (within.y + kStoredSide * within.z);
        low = fourWordsAt(words, first);
        high = fourWordsAt(words, first + kStoredSide * kStoredSide);
    }
    vec3 f = place - vec3(voxel);
    vec4 weights = vec4(1.0 - f.x, f.x, 1.0 - f.x, f.x) * vec4(1.0 - f.yy, f.yy);
    return LabelCorners(low / (kFullMargin + 1), high / (kFullMargin + 1), vec4(low & kFullMargin) * weights * (1.0 - f.z),
                        vec4(high & kFullMargin) * weights * f.z);
}

float strengthOf(LabelCorners corners, int label) {
    return dot(vec4(equal(corners.lowLabels, ivec4(label))), corners.lowStrengths) +
           dot(vec4(equal(corners.highLabels, ivec4(label))), corners.highStrengths);
}

// Above 0 within a label that has only one other for a neighbour.
float signedMarginOf(LabelCorners corners, int label) {
    return 2.0 * strengthOf(corners, label) - dot(corners.lowStrengths + corners.highStrengths, vec4(1.0));
}

// Each a label and its strength.
vec2 strongerLabel(vec2 best, LabelCorners corners, int label) {
    float strength = strengthOf(corners, label);
    return strength > best.y ? vec2(label, strength) : best;
}

vec2 strongestOf(vec2 best, LabelCorners corners, ivec4 labels) {
    return strongerLabel(strongerLabel(strongerLabel(strongerLabel(best, corners, labels.x), corners, labels.y), corners, labels.z), corners, labels.w);
}

int labelOf(LabelCorners corners) {
    return int(strongestOf(strongestOf(vec2(0.0), corners, corners.lowLabels), corners, corners.highLabels).x);
}

vec3 marginTap(isampler3D bricks, usampler2D words, vec3 size, vec3 place, int label, vec3 corner) {
    return corner * signedMarginOf(labelCornersAt(bricks, words, size, place + corner * kNormalReach), label);
}

vec3 marginGradient(isampler3D bricks, usampler2D words, vec3 size, vec3 place, int label) {
    return marginTap(bricks, words, size, place, label, vec3(1, 1, 1)) + marginTap(bricks, words, size, place, label, vec3(1, -1, -1)) +
           marginTap(bricks, words, size, place, label, vec3(-1, 1, -1)) + marginTap(bricks, words, size, place, label, vec3(-1, -1, 1));
}

// A field as the plan has placed it.
struct FieldPlace {
    mat3 linear;
    vec3 offset;
    vec3 size;
        mat3 patientFromGradient;
    float mostVoxelsPerMm;
};

LabelCorners cornersIn(isampler3D bricks, usampler2D words, FieldPlace field, vec3 voxel) {
    return labelCornersAt(bricks, words, field.size, field.linear * voxel + field.offset);
}

vec3 normalIn(isampler3D bricks, usampler2D words, FieldPlace field, vec3 voxel, int label) {
    return field.patientFromGradient * marginGradient(bricks, words, field.size, field.linear * voxel + field.offset, label);
}

uniform isampler3D uMaskBricks;
uniform usampler2D uMaskWords;
uniform FieldPlace uMask;
uniform float uStoredOfRemoved;
uniform vec3 uOwnBoxLow;
uniform vec3 uOwnBoxHigh;

bool isMasked(vec3 voxel) {
    return kHasMask && signedMarginOf(cornersIn(uMaskBricks, uMaskWords, uMask, voxel), 1) > 0.0;
}

bool isRemoved(vec3 voxel) {
    return (kReachesOutside && voxel != clamp(voxel, uOwnBoxLow, uOwnBoxHigh)) || isMasked(voxel);
}
