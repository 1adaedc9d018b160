// A composite as blending under what is there can add it up. The depth becomes a mean, weighted by opacity.
bool toBlended(Composite composite, out vec4 first, out vec4 second) {
    float opacity = 1.0 - composite.transmittance;
    first = vec4(composite.colour, opacity);
    second = vec4(composite.depthMm * opacity, 0.0, 0.0, opacity);
    return opacity > 0.0;
}

Composite fromBlended(vec4 first, vec4 second) {
    return Composite(first.rgb, 1.0 - first.a, 0.0, second.a > 0.0 ? second.r / second.a : kFar);
}
