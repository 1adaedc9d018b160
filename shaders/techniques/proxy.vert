// Puts triangles where the pixels' rays meet them.
layout(location = 0) in vec4 aVertex;  // The last number is handed on.

uniform mat3 uMmFromVertex;
uniform vec3 uVertexOfEye;
uniform vec2 uPictureSize;
uniform vec3 uForward;
uniform vec3 uPerColumn;
uniform vec3 uPerRow;
uniform bool uIsOrthographic;
uniform float uStepMm;

out vec3 vFromEyeMm;
flat out float vTag;

void main() {
    vFromEyeMm = uMmFromVertex * (aVertex.xyz - uVertexOfEye);
    vTag = aVertex.w;
    vec2 pixels = vec2(dot(vFromEyeMm, uPerColumn), dot(vFromEyeMm, uPerRow)) / dot(uPerRow, uPerRow);
    float aheadMm = dot(vFromEyeMm, uForward);
    // No far plane, and a near one a twentieth of a step from the eye.
    gl_Position = vec4(pixels * 2.0 / uPictureSize, uIsOrthographic ? vec2(0, 1) : vec2(aheadMm - 0.1 * uStepMm, aheadMm));
}
