// Finds a step's tissue by any classification and any transfer function, and composites it front to back.
uniform sampler2D uTable;  // Colour, and extinction per millimetre. All tables have rows of kTableWidth entries.
uniform usampler2D uStyles;
uniform vec2 uEntryFromStored;
uniform float uOpacityUnitsPerMm;

uniform isampler2D uSums;
uniform vec4 uFirstTerms;
uniform vec4 uLastTerms;
uniform float uExtinctionPerUnit;

uniform float uValuesPerGradientUnit;
uniform sampler2D uGradientFactors;
uniform float uEntriesPerGradient;
uniform vec4 uRegionMaps[kMaxRegions];     // Across, and up.
uniform vec4 uRegionColours[kMaxRegions];  // With the opacity.
uniform vec4 uRegionShapes[kMaxRegions];   // The narrowing, and the style.

struct Tissue {
    vec3 colour;
    float extinctionPerMm;
    int style;
};

ivec2 texelOfStored(float stored) {
    return texelOfEntry(int(clamp(mapped(uEntryFromStored, stored), 0.0, float(kTableEntries - 1))));
}

float opacityOf(float extinction) {
    return 1.0 - exp2(-clamp(extinction, 0.0, 30.0));
}

float extinctionOf(float opacity) {
    return opacity < kOpaque ? -log2(1.0 - opacity) : kOpaqueExtinctionPerMm;
}

// Colours are weighted by opacity, or those of clear voxels would bleed in.
vec4 classifiedVoxel(vec3 voxel) {
    vec4 own = texelFetch(uTable, texelOfStored(sampleNearest(voxel)), 0);
    return vec4(own.rgb, 1.0) * opacityOf(own.a);
}

vec4 blendedInSlice(vec3 corner, vec2 fraction) {
    return mix(mix(classifiedVoxel(corner), classifiedVoxel(corner + vec3(1, 0, 0)), fraction.x),
               mix(classifiedVoxel(corner + vec3(0, 1, 0)), classifiedVoxel(corner + vec3(1, 1, 0)), fraction.x), fraction.y);
}

vec4 blendedCorners(vec3 voxel) {
    vec3 corner = cornerOf(clampToVolume(voxel));
    vec3 fraction = clampToVolume(voxel) - corner;
    vec4 total = mix(blendedInSlice(corner, fraction.xy), blendedInSlice(corner + vec3(0, 0, 1), fraction.xy), fraction.z);
    return vec4(total.rgb / max(total.a, 1e-20), extinctionOf(total.a));
}

// The stored numbers at the near and the far end.
vec2 endsOf(Step step) {
    return vec2(storedAt(voxelAt(step.span.x)), storedAt(voxelAt(step.span.y)));
}

// The mean of all entries from that of one end to that of the other.
vec4 integrated(vec2 ends) {
    vec2 sorted = ends.x < ends.y ? ends : ends.yx;
    vec2 run = floor(clamp(sorted * uEntryFromStored.x + uEntryFromStored.y, -1e7, 1e7)) + vec2(0, 1);
    vec2 before = min(run, 0.0);
    vec2 after = max(run, float(kTableEntries));
    ivec2 inside = ivec2(clamp(run, 0.0, float(kTableEntries)));
    vec4 terms = vec4(texelFetch(uSums, texelOfEntry(inside.y), 0) - texelFetch(uSums, texelOfEntry(inside.x), 0)) +
                 (before.y - before.x) * uFirstTerms + (after.y - after.x) * uLastTerms;
    return vec4(terms.yzw / max(terms.x, 1.0), terms.x * uExtinctionPerUnit / (run.y - run.x));
}

float feathered(vec2 map, float x, float narrowing) {
    return clamp(1.0 - (abs(mapped(map, x)) - narrowing * 0.5) / kFeather, 0.0, 1.0);
}

void applyGradient(float stored, float magnitude, inout Tissue tissue) {
    float opacity = opacityOf(tissue.extinctionPerMm);
    if (kHasGradientFactors) {
        float entry = min(magnitude * uEntriesPerGradient + 0.5, float(kGradientEntries - 1));
        opacity *= texelFetch(uGradientFactors, texelOfEntry(int(entry)), 0).r;
    }
    for (int index = 0; index < kRegionCount; ++index) {
        vec4 shape = uRegionShapes[index];
        float narrowing = shape.x > 0.0 ? min(magnitude * shape.x, 1.0) : 1.0;
        float added = uRegionColours[index].a * feathered(uRegionMaps[index].xy, stored, narrowing) *
                      feathered(uRegionMaps[index].zw, magnitude, 1.0);
        tissue.colour = mix(tissue.colour, uRegionColours[index].rgb, added / max(added + opacity, 1e-20));
        if (added > opacity) tissue.style = int(shape.y);
        opacity += added * (1.0 - opacity);
    }
    tissue.extinctionPerMm = extinctionOf(opacity);
}

// Two media in one place: their extinctions add up, and their colours mix by them.
void addGlow(vec4 glow, inout Tissue tissue) {
    if (glow.a == 0.0) return;
    tissue.colour = (tissue.colour * tissue.extinctionPerMm + glow.rgb) / (tissue.extinctionPerMm + glow.a);
    tissue.extinctionPerMm += glow.a;
}

// Shaded. It takes the steps in order.
Tissue tissueOf(Step step, float stored, float transmittance) {
    int label = labelAt(step.voxel);
    vec4 found = kIsPreIntegrated ? integrated(endsOf(step))
                                  : (kIsPreClassified && !isRemoved(step.voxel) ? blendedCorners(step.voxel)
                                                                                : texelFetch(uTable, texelOfStored(stored), 0));
    Tissue tissue = Tissue(found.rgb, found.a, kHasTableStyles ? int(texelFetch(uStyles, texelOfStored(stored), 0).r) : 0);
    if (label > 0) {
        found = texelFetch(uLookEntries, texelOfLook(label, stored), 0);
        tissue = Tissue(found.rgb, found.a, 0);
    }
    if (tissue.extinctionPerMm > 0.0 || kRegionCount > 0) {
        bool usesMagnitude = kHasGradientFactors || kRegionCount > 0;
        vec3 gradient = fieldGradient(step.voxel, usesMagnitude || transmittance * found.a >= kProminentExtinctionPerMm);
        if (usesMagnitude && label == 0) applyGradient(stored, length(gradient) * uValuesPerGradientUnit, tissue);
        if (kNeedsNormals && isOnFace(step, tissue.extinctionPerMm, label)) gradient = gFaceNormal;
        tissue.colour = shaded(tissue.colour, tissue.style, step.voxel, gradient, step.depthMm);
    }
    addGlow(glowAt(step.voxel), tissue);
    return tissue;
}

struct Composite {
    vec3 colour;  // Premultiplied.
    float transmittance;
    float heaviest;
    float depthMm;  // Of what gave the most.
};

const Composite kNothingYet = Composite(vec3(0.0), 1.0, 0.0, kFar);

void addBehind(inout Composite composite, vec3 colour, float opacity, float depthMm) {
    float weight = composite.transmittance * opacity;
    composite.transmittance -= weight;
    composite.colour += weight * colour;
    if (weight > composite.heaviest) {
        composite.heaviest = weight;
        composite.depthMm = depthMm;
    }
}

void addTissue(inout Composite composite, Tissue tissue, float lengthMm, float depthMm) {
    if (tissue.extinctionPerMm > 0.0)
        addBehind(composite, tissue.colour, opacityOf(tissue.extinctionPerMm * lengthMm * uOpacityUnitsPerMm), depthMm);
}

bool isOpen(Composite composite) {
    return composite.transmittance >= kLeastTransmittance;
}

Result over(Composite composite, Backdrop backdrop) {
    // A ray that ended early would have gone on in much the same colour.
    float opacity = 1.0 - composite.transmittance;
    vec3 colour = isOpen(composite) ? composite.colour + composite.transmittance * backdrop.colour : composite.colour / opacity;
    return Result(colour, backdrop.isSolid ? 1.0 : opacity,
                  backdrop.isSolid && opacity < 0.5 ? backdrop.depthMm : composite.depthMm);
}
