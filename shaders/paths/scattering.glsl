// A mix of three lobes, each of which sums to 1: GGX facets, an even surface, and a Henyey-Greenstein haze.
uniform float uAnisotropy;

// What a path meets where it scatters.
struct Spot {
    vec3 albedo;
    vec3 normal;    // On the side that the path comes from.
    float surface;  // The share that scatters as a surface.
    float roughness;
    float specular;
};

struct Scattering {
    vec3 albedo;
    vec3 normal;
    vec3 back;  // To where the path came from.
    float alpha;
    vec3 shares;   // Of gloss, matte and haze.
    vec3 chances;  // With which they are drawn from.
};

float luminanceOf(vec3 colour) {
    return dot(colour, kLuminance);
}

Scattering scatteringAt(Spot spot, vec3 back) {
    float grazing = clamp(1.0 - dot(spot.normal, back), 1e-6, 1.0);
    float fresnel = spot.specular * (0.08 + 0.92 * (1.0 - spot.roughness) * pow(grazing, 5.0));
    vec3 shares = vec3(spot.surface * fresnel, spot.surface * (1.0 - fresnel), 1.0 - spot.surface);
    float glossChance = shares.x / (shares.x + (1.0 - shares.x) * luminanceOf(spot.albedo) + 1e-20);
    return Scattering(spot.albedo, spot.normal, back, spot.roughness * spot.roughness, shares,
                      vec3(glossChance, shares.yz * (1.0 - glossChance) / max(1.0 - shares.x, 1e-20)));
}

// The value per solid angle, with the cosine; and the density with which drawDirection gives this direction.
vec4 shareTowards(Scattering s, vec3 direction) {
    float squaredAlpha = s.alpha * s.alpha;
    float facing = clamp(dot(s.normal, s.back), 0.0, 1.0);
    vec3 halfway = direction + s.back;
    float height = dot(halfway, s.normal);
    float slope = mix(1.0, squaredAlpha, min(height * height / max(dot(halfway, halfway), 1e-20), 1.0));
    float facets = squaredAlpha / (2.0 * kPi * slope * slope * (facing + sqrt(mix(facing * facing, 1.0, squaredAlpha))));
    float g = uAnisotropy;
    vec3 lobes = vec3(height > 0.0 ? facets : 0.0, max(dot(direction, s.normal), 0.0) / kPi,
                      (1.0 - g * g) / (4.0 * kPi * pow(1.0 + g * g + 2.0 * g * dot(direction, s.back), 1.5)));
    return vec4(s.shares.x * lobes.x + s.albedo * dot(s.shares.yz, lobes.yz), dot(s.chances, lobes));
}

vec3 narrowedAcrossNormal(Scattering s, vec3 v) {
    return normalize(v * s.alpha + s.normal * ((1.0 - s.alpha) * dot(v, s.normal)));
}

// From a height, a turn and a choice. Each lobe is a cap of a sphere about its axis, bent into shape.
vec3 drawDirection(Scattering s, vec3 draw) {
    bool isGloss = draw.z < s.chances.x;
    bool isHaze = draw.z >= s.chances.x + s.chances.y;
    vec3 seen = narrowedAcrossNormal(s, s.back);
    float g = uAnisotropy;
    float even = 2.0 * draw.x - 1.0;
    float scale = 1.0 / (1.0 + g * even);
    float hazeZ = (even + g) * scale + 0.5 * g * (1.0 - g * g) * (1.0 - even * even) * scale * scale;
    float z = isGloss ? mix(1.0, -dot(seen, s.normal), draw.x) : (isHaze ? hazeZ : sqrt(1.0 - draw.x));
    vec3 axis = isHaze ? -s.back : s.normal;
    vec3 across = normalize(cross(axis, abs(axis.z) < 0.9 ? vec3(0, 0, 1) : vec3(1, 0, 0)));
    vec3 onCap = mat3(across, cross(axis, across), axis) * vec3(onCircle(draw.y, sqrt(max(1.0 - z * z, 0.0))), z);
    return normalize(isGloss ? reflect(-s.back, narrowedAcrossNormal(s, onCap + seen)) : onCap);
}
