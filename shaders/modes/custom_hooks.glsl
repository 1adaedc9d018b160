// Follows a user's shader, and joins its hooks to custom.glsl.
State trivoxState;

void trivoxStart() {
    trivoxState = start();
}

bool trivoxVisit(Point trivoxPoint) {
    return visit(trivoxState, trivoxPoint);
}

vec4 trivoxFinish() {
    return finish(trivoxState);
}
