// A slice or a slab. Row 0 of the target is the top of the picture.
uniform vec3 uFirstSample;
uniform vec3 uPerColumn;
uniform vec3 uPerRow;
uniform vec3 uPerSample;
uniform int uSampleCount;
uniform int uSlabMode;
uniform bool uIsNearest;
uniform vec2 uGreyFromStored;
uniform bool uHasCurve;
uniform sampler2D uCurve;  // In rows of kTableWidth entries.
uniform vec2 uGreyFromCurve;
uniform bool uIsUneven;
uniform sampler2D uSliceOrigins;  // Of uneven slices, in the coordinates of the display grid.

layout(location = 0) out vec4 outColour;

const int kSlabMaximum = 0;
const int kSlabMean = 2;

bool isInside(vec3 voxel) {
    return all(greaterThanEqual(voxel, vec3(-0.5))) && all(lessThanEqual(voxel, uVolumeSize - 0.5));
}

vec3 originOf(int slice) {
    return texelFetch(uSliceOrigins, ivec2(slice, 0), 0).xyz;
}

bool sampleUneven(vec3 onGrid, out float stored) {
    int below = 0;
    for (int above = int(uVolumeSize.z) - 1; above - below > 1;) {
        int middle = (below + above) / 2;
        if (originOf(middle).z <= onGrid.z) below = middle; else above = middle;
    }
    vec3 low = originOf(below);
    vec3 high = originOf(below + 1);
    float fraction = (onGrid.z - low.z) / (high.z - low.z);
    vec3 inLow = vec3(onGrid.xy - low.xy, below);
    vec3 inHigh = vec3(onGrid.xy - high.xy, below + 1);
    vec3 nearest = fraction < 0.5 ? inLow : inHigh;
    stored = uIsNearest ? sampleNearest(nearest) : mix(sampleLinear(inLow), sampleLinear(inHigh), clamp(fraction, 0.0, 1.0));
    return isInside(vec3(nearest.xy, float(below) + fraction));
}

bool sampleAt(vec3 onGrid, out float stored) {
    if (uIsUneven) return sampleUneven(onGrid, stored);
    stored = uIsNearest ? sampleNearest(onGrid) : sampleLinear(onGrid);
    return isInside(onGrid);
}

void main() {
    vec2 pixel = floor(gl_FragCoord.xy);
    vec3 front = uFirstSample + uPerColumn * pixel.x + uPerRow * pixel.y;
    float combined = 0.0;
    int count = 0;
    for (int index = 0; index < uSampleCount; ++index) {
        float stored;
        if (!sampleAt(front + uPerSample * float(index), stored)) continue;
        if (count++ == 0 || uSlabMode == kSlabMean) {
            combined += stored;
        } else {
            combined = uSlabMode == kSlabMaximum ? max(combined, stored) : min(combined, stored);
        }
    }
    if (uSlabMode == kSlabMean) combined /= float(max(count, 1));
    float grey = clamp(mapped(uGreyFromStored, combined), 0.0, 1.0);
    if (uHasCurve) {
        int entry = int(grey * float(kCurveEntries - 1) + 0.5);
        grey = mapped(uGreyFromCurve, texelFetch(uCurve, ivec2(entry % kTableWidth, entry / kTableWidth), 0).r);
    }
    outColour = vec4(vec3(count > 0 ? grey : 0.0), 1.0);
}
