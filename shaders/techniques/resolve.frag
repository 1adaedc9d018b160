// Turns the blended slices into the picture.
uniform sampler2D uFirstBlended;
uniform sampler2D uSecondBlended;

layout(location = 0) out vec4 outColour;
layout(location = 1) out float outDepthMm;

void main() {
    aimRay();
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    RayState ray = fromBlended(texelFetch(uFirstBlended, pixel, 0), texelFetch(uSecondBlended, pixel, 0));
    Result result = finishRay(ray, passageOfRay().backdrop);
    outColour = vec4(toned(result.colour), result.opacity);
    outDepthMm = result.depthMm;
}
