// Maximum intensity, coloured by how deep it lies: warm at the surface, and cold far below it.

struct State {
    float grey;
    float firstMm;  // Where the ray first met a value that the window shows.
    float peakMm;
};

State start() {
    return State(0.0, -1.0, 0.0);
}

bool visit(inout State state, Point point) {
    if (state.firstMm < 0.0 && windowed(point.value) > 0.02) state.firstMm = point.depthMm;
    if (windowed(point.value) > state.grey) {
        state.grey = windowed(point.value);
        state.peakMm = point.depthMm;
        pick(point);
    }
    return state.grey < 1.0;
}

vec4 finish(State state) {
    const float kColdMm = 150.0;
    float share = clamp((state.peakMm - state.firstMm) / kColdMm, 0.0, 1.0);
    return vec4(mix(vec3(1.0, 0.75, 0.35), vec3(0.3, 0.6, 1.0), share) * state.grey, state.grey);
}
