// The transfer function as glass: clear where a boundary faces the eye, and solid where the eye grazes it.

// Values that the transfer function leaves clear do not matter here.
#define SKIP_CLEAR_SPACE

struct State {
    vec3 colour;
    float opacity;
};

State start() {
    return State(vec3(0.0), 0.0);
}

bool visit(inout State state, Point point) {
    vec4 tissue = transfer(point.value);
    vec3 gradient = gradientAt(point.position);
    float grazing = 1.0 - abs(dot(gradient, point.direction)) / max(length(gradient), 1e-20);
    float weight = (1.0 - state.opacity) * stepOpacity(tissue.a * (0.01 + 0.35 * pow(max(grazing, 0.0), 5.0)), point);
    if (state.opacity < 0.3 && weight > 0.0) pick(point);
    state.colour += weight * mix(shade(tissue.rgb, point), tissue.rgb, 0.7);
    state.opacity += weight;
    return state.opacity < 0.99;
}

vec4 finish(State state) {
    return vec4(state.colour, state.opacity);
}
