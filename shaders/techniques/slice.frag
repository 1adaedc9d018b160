// One slice of a stack. Each pixel stands for the piece of its ray within the slice's slab, cut to what clipping
// leaves, so nothing leaks past the volume's edge.
uniform vec3 uSliceNormal;
uniform float uSliceSpacingMm;

flat in float vTag;  // The slice's distance from the eye, along the normal.
layout(location = 0) out vec4 outFirst;
layout(location = 1) out vec4 outSecond;

void main() {
    aimRay();
    Passage passage = passageOfRay();
    float halfMm = abs(uSliceSpacingMm * reciprocal(dot(uSliceNormal, gDirection))) / 2.0;
    vec2 slab = depthOf(vec4(uSliceNormal, -vTag)) + vec2(-halfMm, halfMm);
    RayState ray = beginRay();
    for (int part = 0; part < (kHasHole ? 2 : 1); ++part) {
        vec2 span = overlapOf(slab, part == 0 ? passage.before : passage.behind);
                gEnteredMm = part == 0 ? passage.before.x : passage.behind.x;
        if (span.x < span.y) accumulate(ray, stepOver(span));
    }
    if (!toBlended(ray, outFirst, outSecond)) discard;
}
