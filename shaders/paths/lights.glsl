// Lamps and the sky, as render/paths/path_plan.h and sky.h describe them.
uniform int uLampCount;
uniform vec4 uLampCentres[kMaxLights];
uniform vec4 uLampNormals[kMaxLights];
uniform vec4 uLampAcrosses[kMaxLights];
uniform vec4 uLampUps[kMaxLights];
uniform vec4 uLampRadiances[kMaxLights];  // With the squared radius.
uniform sampler2D uSky;
uniform usampler2D uSkyPicks;
uniform mat3 uSkyFromPatient;
uniform float uSkyIntensity;

// Light that would reach a point if nothing were in the way.
struct Arrival {
    vec3 direction;
    float distanceMm;
    vec3 radiance;
    float density;  // With which this light's draw gives the direction.
};

Arrival lampArrival(int lamp, vec3 direction, float distanceMm, bool meets) {
    float facing = -dot(direction, uLampNormals[lamp].xyz);
    if (!meets || facing <= 1e-6) return Arrival(direction, distanceMm, vec3(0.0), 1.0);
    return Arrival(direction, distanceMm, uLampRadiances[lamp].rgb,
                   distanceMm * distanceMm / (facing * kPi * uLampRadiances[lamp].a));
}

Arrival drawnFromLamp(int lamp, vec3 pointMm, vec2 onDisc) {
    vec3 way = (uLampCentres[lamp] + uLampAcrosses[lamp] * onDisc.x + uLampUps[lamp] * onDisc.y).xyz - pointMm;
    return lampArrival(lamp, normalize(way), length(way), true);
}

Arrival seenOfLamp(int lamp, vec3 pointMm, vec3 direction) {
    vec3 fromCentre = pointMm - uLampCentres[lamp].xyz;
    float distanceMm = -dot(fromCentre, uLampNormals[lamp].xyz) / min(dot(direction, uLampNormals[lamp].xyz), -1e-6);
    vec3 aside = fromCentre + direction * distanceMm;
    return lampArrival(lamp, direction, distanceMm, distanceMm > 0.0 && dot(aside, aside) <= uLampRadiances[lamp].a);
}

vec2 signsOf(vec2 v) {
    return mix(vec2(1.0), vec2(-1.0), lessThan(v, vec2(0.0)));
}

Arrival skyArrival(vec3 inSky, ivec2 texel) {
    vec4 found = texelFetch(uSky, texel, 0);
    return Arrival(inSky * uSkyFromPatient, kFar, found.rgb * uSkyIntensity, found.a / pow(dot(abs(inSky), vec3(1.0)), 3.0));
}

Arrival drawnFromSky(vec2 draw) {
    float pick = draw.x * float(kSkyPicks);
    int index = int(texelFetch(uSkyPicks, texelOfEntry(int(pick)), 0).r);
    ivec2 texel = ivec2(index % kSkySide, index / kSkySide);
    vec2 place = (vec2(texel) + vec2(fract(pick), draw.y)) * 2.0 / float(kSkySide) - 1.0;
    float z = 1.0 - abs(place.x) - abs(place.y);
    return skyArrival(normalize(vec3(place + signsOf(place) * min(z, 0.0), z)), texel);
}

Arrival seenOfSky(vec3 direction) {
    vec3 inSky = uSkyFromPatient * direction;
    vec3 onOctahedron = inSky / dot(abs(inSky), vec3(1.0));
    vec2 place = onOctahedron.xy - signsOf(onOctahedron.xy) * min(onOctahedron.z, 0.0);
    return skyArrival(inSky, clamp(ivec2((place + 1.0) * float(kSkySide / 2)), 0, kSkySide - 1));
}

// The power heuristic.
float shareAgainst(float density, float otherDensity) {
    float ratio = min(otherDensity / max(density, 1e-15), 1e15);
    return 1.0 / (1.0 + ratio * ratio);
}

// Draws from every light, and keeps one draw by how much it would give. Its radiance is what the path gets.
Arrival directLightAt(vec3 pointMm, Scattering scattering, vec3 draw) {
    Arrival kept = Arrival(vec3(0, 0, 1), 0.0, vec3(0.0), 1.0);
    vec2 onDisc = onCircle(draw.y, sqrt(draw.x));
    float total = 0.0;
    for (int light = 0; light <= uLampCount; ++light) {
        Arrival arrival = light < uLampCount ? drawnFromLamp(light, pointMm, onDisc) : drawnFromSky(draw.xy);
        vec4 share = shareTowards(scattering, arrival.direction);
        arrival.radiance *= share.rgb * shareAgainst(arrival.density, share.a) / arrival.density;
        total += luminanceOf(arrival.radiance);
        float chance = luminanceOf(arrival.radiance) / max(total, 1e-20);
        if (draw.z < chance) kept = arrival;
        // Stretched, so that it can choose again.
        draw.z = draw.z < chance ? draw.z / chance : (draw.z - chance) / (1.0 - chance);
    }
    kept.radiance *= total / max(luminanceOf(kept.radiance), 1e-20);
    return kept;
}

// What a scattered ray finds within clearMm, given the density that it was drawn with.
vec3 lightAlong(vec3 pointMm, vec3 direction, float density, float clearMm) {
    vec3 total = vec3(0.0);
    for (int light = 0; light <= uLampCount; ++light) {
        Arrival arrival = light < uLampCount ? seenOfLamp(light, pointMm, direction) : seenOfSky(direction);
        if (arrival.distanceMm <= clearMm) total += arrival.radiance * shareAgainst(density, arrival.density);
    }
    return total;
}
