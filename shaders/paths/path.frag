// One path per pixel and draw, since some drivers limit the rounds of a shader's loops. Blending sums the outputs, which
// together are a FilmPixel.
uniform int uBounces;
uniform float uLensRadiusMm;
uniform float uFocusMm;
uniform float uMiddleMm;
uniform bool uHasSolids;
uniform sampler2D uSolidDepths;

layout(location = 0) out vec4 outLight;
layout(location = 1) out vec4 outAlbedo;
layout(location = 2) out vec4 outNormal;
layout(location = 3) out vec4 outSquares;

float marginOf(float draw) {
    return 1.0 / max(draw, 1e-7);
}

vec3 withoutSpecks(vec3 light) {
    float luminance = luminanceOf(light);
    return luminance > 0.0 && luminance < kFar ? light * min(kBrightest / luminance, 1.0) : vec3(0.0);
}

void leaveCamera() {
    vec4 draw = drawn(0);
    vec2 offset = floor(gl_FragCoord.xy) + draw.xy - uPictureSize / 2.0;
    vec3 aside = uPerColumn * offset.x + uPerRow * offset.y;
    vec3 lensMm = mat2x3(uRight, uUp) * onCircle(draw.w, sqrt(draw.z) * uLensRadiusMm);
    vec3 bent = uForward - lensMm / uFocusMm;
    aimAlong(uIsOrthographic ? lensMm + aside : lensMm, normalize(uIsOrthographic ? bent : bent + aside));
}

void writeGuides(Spot spot, float depthMm) {
    float depth = (depthMm - uMiddleMm) / uVoxelMm;
    outAlbedo = vec4(spot.albedo, 1.0);
    outNormal = vec4(spot.normal * spot.surface, depth);
    outSquares.xyz = vec3(luminanceOf(spot.albedo), spot.surface, depth);
    outSquares *= outSquares;
}

vec3 directLightThrough(vec3 pointMm, Scattering scattering, vec4 draw) {
    Arrival direct = directLightAt(pointMm, scattering, draw.xyz);
    if (!(luminanceOf(direct.radiance) > 0.0)) return vec3(0.0);
    aimAlong(pointMm, direct.direction);
    float margin = marginOf(draw.w) / kShadowRoulette;
    if (track(vec2(0.0, direct.distanceMm), margin) < kFar) return vec3(0.0);
    return direct.radiance * max(margin / marginOf(draw.w), 1.0) * kShadowRoulette;
}

void main() {
    outAlbedo = outNormal = vec4(0.0);
    outSquares = vec4(0.0, 0.0, 0.0, 1.0);
    seedRng();
    leaveCamera();
    vec2 within = vec2(uIsOrthographic ? -kFar : 0.0, uHasSolids ? texelFetch(uSolidDepths, ivec2(gl_FragCoord.xy), 0).r : kFar);
    float margin = marginOf(drawn(1).x);
    vec3 light = vec3(0.0);
    vec3 throughput = vec3(1.0);
    float density = 0.0;
    for (int bounce = 0;; ++bounce) {
        float depthMm = track(within, margin);
        if (bounce > 0) light += withoutSpecks(throughput * lightAlong(gOriginMm, gDirection, density, depthMm));
        if (depthMm >= kFar || bounce == uBounces) break;

        vec3 pointMm = gOriginMm + gDirection * depthMm;
        Meeting meeting = meetingAt(pointMm, -gDirection, bounce == 0 ? kLeastRoughness : kLeastLaterRoughness);
        if (bounce == 0) writeGuides(meeting.spot, depthMm);
        light += withoutSpecks(throughput * meeting.emitted);
        Scattering scattering = scatteringAt(meeting.spot, -gDirection);
        pointMm += meeting.spot.normal * meeting.liftMm;
        light += withoutSpecks(throughput * directLightThrough(pointMm, scattering, drawn(2 + 2 * bounce)));

        vec4 draw = drawn(3 + 2 * bounce);
        aimAlong(pointMm, drawDirection(scattering, draw.xyz));
        vec4 share = shareTowards(scattering, gDirection);
        density = share.a;
        throughput *= share.rgb / max(density, 1e-20);
        float strongest = max(throughput.r, max(throughput.g, throughput.b));
        float chance = bounce == 0 ? sign(strongest) : min(strongest * kSurvival, 1.0);
        if (!(roll() <= chance)) break;
        throughput /= chance;
        within = vec2(0.0, kFar);
        margin = marginOf(draw.w);
    }
    outLight = vec4(light, luminanceOf(light) * luminanceOf(light));
}
