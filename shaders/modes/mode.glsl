// What the ray loop and a mode pass to each other. A mode defines RayState and these functions:
//
//   RayState beginRay()
//   float    clearCells(RayState ray, ivec3 cell)       0 to sample; else n: nothing within n - 1 cells can matter
//   bool     accumulate(inout RayState ray, Step step)  false once later steps cannot change the result
//   bool     isInTail(RayState ray)                     true once longer steps will do
//   Result   finishRay(RayState ray, Backdrop backdrop)

const float kFar = 1e30;

// One stretch of the ray, sampled at its middle.
struct Step {
    vec3 voxel;
    vec3 direction;  // Of the ray, in patient space.
    float depthMm;
    float lengthMm;
};

// What lies behind the samples: the background, or a slice plane.
struct Backdrop {
    vec3 colour;
    bool isPlane;
    bool isBehindVolume;  // The ray crossed some of the volume that clipping leaves.
    float depthMm;
};

struct Result {
    vec3 colour;
    float opacity;  // How much of what lies behind depthMm is hidden.
    float depthMm;
};
