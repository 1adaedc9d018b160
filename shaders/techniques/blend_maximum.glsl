// A peak as blending by maximum can keep it. The depth rides in the low 12 bits of a number that the grey leads.
uniform vec2 uDepthRangeMm;

bool toBlended(Peak peak, out vec4 first, out vec4 second) {
    float grey = greyOf(peak.stored);
    float nearness = clamp((uDepthRangeMm.y - peak.depthMm) / (uDepthRangeMm.y - uDepthRangeMm.x), 0.0, 1.0);
    first = vec4(grey, floor(grey * 4095.0) * 4096.0 + floor(nearness * 4095.0), 0.0, 0.0);
    second = vec4(0.0);
    return peak.depthMm < kFar;
}

Peak fromBlended(vec4 first, vec4 second) {
    float depthMm = mix(uDepthRangeMm.y, uDepthRangeMm.x, mod(first.g, 4096.0) / 4095.0);
    return Peak(storedOfGrey(first.r), first.r > 0.0 ? depthMm : kFar);
}
