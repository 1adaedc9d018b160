// Direct volume rendering: front-to-back compositing through the transfer function.
uniform sampler2D uTable;  // Colour, and extinction per millimetre; in rows of kTableWidth entries.
uniform usampler3D uClearances;
uniform vec2 uEntryFromStored;
uniform float uOpacityUnitsPerMm;
uniform bool uIsLit;
uniform vec4 uLighting;  // Ambient, diffuse, specular, shininess.
uniform mat3 uPatientFromVoxelGradient;

struct RayState {
    vec3 colour;  // Premultiplied.
    float transmittance;
    float heaviest;
    float depthMm;
};

RayState beginRay() {
    return RayState(vec3(0.0), 1.0, 0.0, kFar);
}

float clearCells(RayState ray, ivec3 cell) {
    return float(texelFetch(uClearances, cell, 0).r);
}

// Central differences for prominent samples away from the edge; otherwise those across the sample's own cell.
vec3 gradientAt(vec3 voxel, bool isProminent) {
    vec3 p = clampToVolume(voxel);
    vec3 lastCorner = max(uVolumeSize - 2.0, 0.0);
    vec3 corner = min(floor(p), lastCorner);
    bool isSmooth = isProminent && all(greaterThan(corner, vec3(0.0))) && all(lessThan(corner, lastCorner));
    vec3 low = isSmooth ? p - 1.0 : corner;
    vec3 high = isSmooth ? p + 1.0 : low + 1.0;
    return (isSmooth ? 0.5 : 1.0) * vec3(sampleLinear(vec3(high.x, p.yz)) - sampleLinear(vec3(low.x, p.yz)),
                                        sampleLinear(vec3(p.x, high.y, p.z)) - sampleLinear(vec3(p.x, low.y, p.z)),
                                        sampleLinear(vec3(p.xy, high.z)) - sampleLinear(vec3(p.xy, low.z)));
}

vec3 lit(vec3 colour, Step step, bool isProminent) {
    vec3 gradient = uPatientFromVoxelGradient * gradientAt(step.voxel, isProminent);
    float size = length(gradient);
    if (size <= kFlatGradient) return colour * (uLighting.x + uLighting.y);
    // The light is at the viewer, so the half vector is the light's direction too.
    float facing = clamp(abs(dot(gradient, step.direction)) / size, 1e-4, 1.0);
    return colour * (uLighting.x + uLighting.y * facing) + uLighting.z * pow(facing, uLighting.w);
}

bool accumulate(inout RayState ray, Step step) {
    int entry = int(clamp(mapped(uEntryFromStored, sampleLinear(step.voxel)), 0.0, float(kTableEntries - 1)));
    vec4 material = texelFetch(uTable, ivec2(entry % kTableWidth, entry / kTableWidth), 0);
    if (material.a > 0.0) {
        float weight = ray.transmittance * (1.0 - exp2(-clamp(material.a * step.lengthMm * uOpacityUnitsPerMm, 0.0, 30.0)));
        bool isProminent = ray.transmittance * material.a >= kProminentExtinctionPerMm;
        ray.transmittance -= weight;
        ray.colour += weight * (uIsLit ? lit(material.rgb, step, isProminent) : material.rgb);
        if (weight > ray.heaviest) {
            ray.heaviest = weight;
            ray.depthMm = step.depthMm;
        }
    }
    return ray.transmittance >= kLeastTransmittance;
}

bool isInTail(RayState ray) {
    return ray.transmittance < kTailTransmittance;
}

Result finishRay(RayState ray, Backdrop backdrop) {
    // A ray that ended early would have gone on in much the same colour.
    float opacity = 1.0 - ray.transmittance;
    vec3 colour = ray.transmittance < kLeastTransmittance ? ray.colour / opacity
                                                          : ray.colour + ray.transmittance * backdrop.colour;
    return Result(colour, backdrop.isPlane ? 1.0 : opacity,
                  backdrop.isPlane && opacity < 0.5 ? backdrop.depthMm : ray.depthMm);
}
