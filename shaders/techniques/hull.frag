// Blended by minimum, this leaves where each ray first enters the hull, and where it last leaves it.
uniform vec3 uForward;
uniform bool uIsOrthographic;

in vec3 vFromEyeMm;
layout(location = 0) out vec4 outDepths;

void main() {
    float depthMm = uIsOrthographic ? dot(vFromEyeMm, uForward) : length(vFromEyeMm);
    outDepths = vec4(depthMm, -depthMm, 0.0, 0.0);
}
