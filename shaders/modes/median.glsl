// The median by length. One pass finds its sixteenth of the 256 greys, and a second one the grey.
#define HAS_SECOND_PASS

struct RayState {
    mat4 talliesMm;
    int firstGrey;  // Of the sixteenth; -1 in the first pass.
    float restMm;   // How much of the lower half has yet to be found.
    Peak peak;
};

RayState beginRay() {
    return RayState(mat4(0.0), -1, 0.0, Peak(-3e38, kFar));
}

float clearCells(RayState ray, ivec3 cell) {
    return 0.0;
}

int binOfMedian(inout RayState ray) {
    int bin = 0;
    for (; bin < 15 && ray.restMm > ray.talliesMm[bin >> 2][bin & 3]; ++bin) ray.restMm -= ray.talliesMm[bin >> 2][bin & 3];
    return bin;
}

void beginSecondPass(inout RayState ray) {
    ray.firstGrey = 16 * binOfMedian(ray);
    ray.talliesMm = mat4(0.0);
}

bool accumulate(inout RayState ray, Step step) {
    float stored = storedAt(step.voxel);
    int grey = int(greyOf(stored) * 255.0 + 0.5);
    int bin = ray.firstGrey < 0 ? grey >> 4 : grey - ray.firstGrey;
    const ivec4 places = ivec4(0, 1, 2, 3);
    ray.talliesMm += outerProduct(vec4(equal(places, ivec4(bin & 3))), vec4(equal(places, ivec4(bin >> 2))) * step.lengthMm);
    if (ray.firstGrey < 0) ray.restMm += step.lengthMm / 2.0;
    raise(ray.peak, stored, step.depthMm);
    return true;
}

Result finishRay(RayState ray, Backdrop backdrop) {
    int bin = binOfMedian(ray);
    return projected(float(ray.firstGrey + bin) / 255.0, ray.peak.depthMm, backdrop);
}
