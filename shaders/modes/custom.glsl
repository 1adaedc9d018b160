// Runs a user's shader. docs/shaders.md describes what it may use and must define.
uniform vec3 uEyeMm;
uniform vec2 uValueFromStored;

struct Point {
    vec3 position;
    vec3 direction;
    float depthMm;
    float lengthMm;
    float value;
};

float gPickedMm = kFar;

vec3 voxelOfPosition(vec3 position) {
    return uEyeVoxel + uVoxelsFromMm * (position - uEyeMm);
}

float storedOfValue(float value) {
    return (value - uValueFromStored.y) / uValueFromStored.x;
}

float valueAt(vec3 position) {
    return mapped(uValueFromStored, storedAt(voxelOfPosition(position)));
}

vec3 gradientAt(vec3 position) {
    return fieldGradient(voxelOfPosition(position), true) * uValuesPerGradientUnit;
}

vec4 transfer(float value) {
    vec4 entry = texelFetch(uTable, texelOfStored(storedOfValue(value)), 0);
    return vec4(entry.rgb, opacityOf(entry.a));
}

float windowed(float value) {
    return greyOf(storedOfValue(value));
}

float threshold() {
    return mapped(uValueFromStored, uStoredThreshold);
}

vec3 shade(vec3 colour, Point point) {
    vec3 voxel = voxelOfPosition(point.position);
    return shaded(colour, 0, voxel, fieldGradient(voxel, true), point.depthMm);
}

float stepOpacity(float opacityPerMm, Point point) {
    return opacityOf(extinctionOf(opacityPerMm) * point.lengthMm * uOpacityUnitsPerMm);
}

void pick(Point point) {
    gPickedMm = point.depthMm;
}

// custom_hooks.glsl defines these, after the user's text.
void trivoxStart();
bool trivoxVisit(Point point);
vec4 trivoxFinish();

#define RayState bool

RayState beginRay() {
    trivoxStart();
    return true;
}

float clearCells(RayState ray, ivec3 cell) {
    return clearanceOf(cell);
}

bool accumulate(inout RayState ray, Step step) {
    return trivoxVisit(Point(uEyeMm + gOriginMm + gDirection * step.depthMm, gDirection, step.depthMm, step.lengthMm,
                             mapped(uValueFromStored, storedAt(step.voxel))));
}

Result finishRay(RayState ray, Backdrop backdrop) {
    vec4 own = backdrop.isBehindVolume ? trivoxFinish() : vec4(0.0);
    float opacity = clamp(own.a, 0.0, 1.0);
    return Result(own.rgb + (1.0 - opacity) * backdrop.colour, backdrop.isSolid ? 1.0 : opacity,
                  min(gPickedMm, backdrop.depthMm));
}
