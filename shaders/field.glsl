// The volume as the plan wants it read: its interpolation, and its kind of gradient.
uniform sampler3D uGradientVolume;
uniform float uStoredPerGradientTexel;
uniform mat3 uPatientFromVoxelGradient;
uniform float uGradientVoxels;

vec3 cornerOf(vec3 inside) {
    return min(floor(inside), max(uVolumeSize - 2.0, 0.0));
}

vec4 catmullRomWeights(float t) {
    float s = 1.0 - t;
    float bow = -0.5 * t * s;
    return vec4(bow * s, s + bow * (3.0 * t - 2.0), t + bow * (3.0 * s - 2.0), bow * t);
}

// Written out rather than looped over: some drivers limit the rounds of all of a shader's loops together.
vec4 fourAlongRow(vec3 p) {
    return vec4(sampleNearest(p - vec3(1, 0, 0)), sampleNearest(p), sampleNearest(p + vec3(1, 0, 0)),
                sampleNearest(p + vec3(2, 0, 0)));
}

mat4 sixteenInSlice(vec3 p) {
    return mat4(fourAlongRow(p - vec3(0, 1, 0)), fourAlongRow(p), fourAlongRow(p + vec3(0, 1, 0)),
                fourAlongRow(p + vec3(0, 2, 0)));
}

// Held between the lowest and highest voxel of its cell, so that it does not ring.
float sampleCubic(vec3 voxel) {
    vec3 corner = cornerOf(clampToVolume(voxel));
    vec3 fraction = clampToVolume(voxel) - corner;
    vec4 x = catmullRomWeights(fraction.x);
    vec4 y = catmullRomWeights(fraction.y);
    mat4 low = sixteenInSlice(corner);
    mat4 high = sixteenInSlice(corner + vec3(0, 0, 1));
    vec4 slices = vec4(dot(x, sixteenInSlice(corner - vec3(0, 0, 1)) * y), dot(x, low * y), dot(x, high * y),
                       dot(x, sixteenInSlice(corner + vec3(0, 0, 2)) * y));
    vec4 least = min(vec4(low[1].yz, low[2].yz), vec4(high[1].yz, high[2].yz));
    vec4 most = max(vec4(low[1].yz, low[2].yz), vec4(high[1].yz, high[2].yz));
    return clamp(dot(slices, catmullRomWeights(fraction.z)), min(min(least.x, least.y), min(least.z, least.w)),
                 max(max(most.x, most.y), max(most.z, most.w)));
}

float storedAt(vec3 voxel) {
    if (isRemoved(voxel)) return uStoredOfRemoved;
    if (kIsNearest) return sampleNearest(voxel);
    return kIsCubic ? sampleCubic(voxel) : sampleLinear(voxel);
}

// Trilinear, in the volume that gradients are taken from.
float smoothedAt(vec3 voxel) {
    return textureLod(uGradientVolume, (voxel + 0.5) / uVolumeSize, 0.0).r * uStoredPerGradientTexel;
}

vec3 differencesBetween(vec3 low, vec3 p, vec3 high) {
    return vec3(smoothedAt(vec3(high.x, p.yz)) - smoothedAt(vec3(low.x, p.yz)),
                smoothedAt(vec3(p.x, high.y, p.z)) - smoothedAt(vec3(p.x, low.y, p.z)),
                smoothedAt(vec3(p.xy, high.z)) - smoothedAt(vec3(p.xy, low.z)));
}

vec3 threeAlongRow(vec3 p) {
    return vec3(smoothedAt(p - vec3(1, 0, 0)), smoothedAt(p), smoothedAt(p + vec3(1, 0, 0)));
}

// The slopes along x and y, and the mean.
vec3 sobelInSlice(vec3 p, float base) {
    const vec3 blur = vec3(0.25, 0.5, 0.25);
    const vec3 slope = vec3(-0.5, 0.0, 0.5);
    mat3 nine = mat3(threeAlongRow(p - vec3(0, 1, 0)), threeAlongRow(p), threeAlongRow(p + vec3(0, 1, 0))) - base;
    return vec3(dot(slope, nine * blur), dot(blur, nine * slope), dot(blur, nine * blur));
}

vec3 sobelAt(vec3 p) {
    // Taken from every sample, so that an even field has no gradient, however the weights round.
    float base = smoothedAt(p);
    vec3 below = sobelInSlice(p - vec3(0, 0, 1), base);
    vec3 above = sobelInSlice(p + vec3(0, 0, 1), base);
    return vec3((below.xy + above.xy) * 0.25 + sobelInSlice(p, base).xy * 0.5, (above.z - below.z) * 0.5);
}

// In patient space. Under the default method, a sample that is not prominent gets the gradient of its own cell.
vec3 fieldGradient(vec3 voxel, bool isProminent) {
    vec3 p = clampToVolume(voxel);
    if (kIsSobel) return uPatientFromVoxelGradient * sobelAt(p);
    if (kHasGradientReach) {
        vec3 low = clampToVolume(p - uGradientVoxels);
        vec3 high = clampToVolume(p + uGradientVoxels);
        return uPatientFromVoxelGradient * (differencesBetween(low, p, high) / max(high - low, 1e-6));
    }
    vec3 corner = cornerOf(p);
    bool isSmooth = (isProminent || kIsGaussian) && all(greaterThan(corner, vec3(0.0))) &&
                    all(lessThan(corner, uVolumeSize - 2.0));
    vec3 differences = differencesBetween(isSmooth ? p - 1.0 : corner, p, isSmooth ? p + 1.0 : corner + 1.0);
    return uPatientFromVoxelGradient * (differences * (isSmooth ? 0.5 : 1.0));
}
