// Lights, matcaps, silhouettes, curvature and depth cueing.
uniform vec4 uReflectance;  // Ambient, diffuse, specular, shininess.
uniform vec4 uLightDirections[kMaxLights];
uniform vec4 uLightColours[kMaxLights];
uniform vec3 uRight;
uniform vec3 uUp;
uniform sampler2D uMatcaps;
uniform float uSilhouette;
uniform float uCurvature;
uniform float uCurvatureReachMm;
uniform float uCurvatureFromBend;

vec3 underLights(vec3 colour, vec3 normal, bool hasNormal) {
    vec3 total = colour * uReflectance.x;
    for (int index = 0; index < kLightCount; ++index) {
        vec3 seen = uLightDirections[index].xyz;
        vec3 towardsLight = kIsHeadlight ? -gDirection : normalize(uRight * seen.x + uUp * seen.y - gDirection * seen.z);
        vec3 halfway = kIsHeadlight ? towardsLight : normalize(towardsLight - gDirection + 1e-12);
        float highlight = hasNormal ? uReflectance.z * pow(clamp(dot(normal, halfway), 1e-4, 1.0), uReflectance.w) : 0.0;
        total += uLightColours[index].rgb * (colour * max(dot(normal, towardsLight), 0.0) * uReflectance.y + highlight);
    }
    return total;
}

vec3 underMatcap(vec3 colour, int style, vec3 normal) {
    vec2 place = vec2(dot(normal, uRight), dot(normal, uUp)) * float(kMatcapSide - 1) / 2.0 + float(kMatcapSide) / 2.0;
    vec4 texel = texelFetch(uMatcaps, clamp(ivec2(place), 0, kMatcapSide - 1) + ivec2(0, (style - 1) * kMatcapSide), 0);
    return colour * texel.rgb * (255.0 / kMatcapUnit) + texel.a;
}

vec3 curvatureColour(vec3 voxel, vec3 normal, float steepness) {
    vec3 first = normalize(cross(normal, abs(normal.z) < 0.9 ? vec3(0, 0, 1) : vec3(1, 0, 0)));
    vec3 a = uVoxelsFromMm * first * uCurvatureReachMm;
    vec3 b = uVoxelsFromMm * cross(normal, first) * uCurvatureReachMm;
    float bend = 4.0 * smoothedAt(voxel) - smoothedAt(voxel - a) - smoothedAt(voxel + a) - smoothedAt(voxel - b) -
                 smoothedAt(voxel + b);
    float share = bend * uCurvatureFromBend / steepness;
    return mix(kFlatColour, share > 0.0 ? kConvexColour : kConcaveColour, min(abs(share), 1.0));
}

// The gradient is read only if the plan needs normals.
vec3 shaded(vec3 colour, int style, vec3 voxel, vec3 gradient, float depthMm) {
    if (kNeedsNormals) {
        float steepness = length(gradient);
        bool hasNormal = steepness > kFlatGradient;
        vec3 normal = hasNormal ? faceforward(gradient, gDirection, gradient) / steepness : -gDirection;
        if (kHasCurvature && hasNormal) colour = mix(colour, curvatureColour(voxel, normal, steepness), uCurvature);
        if (kIsLit) colour = kHasStyles && style > 0 ? underMatcap(colour, style, normal) : underLights(colour, normal, hasNormal);
        float edge = (kSilhouetteFacing.y + dot(normal, gDirection)) / (kSilhouetteFacing.y - kSilhouetteFacing.x);
        if (kHasSilhouette) colour *= 1.0 - clamp(edge, 0.0, 1.0) * uSilhouette;
    }
    return kHasDepthCue ? mix(colour, uBackground, fadeAt(depthMm)) : colour;
}
