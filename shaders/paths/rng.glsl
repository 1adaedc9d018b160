// Random numbers, as render/paths/draws.h describes them.
uniform vec4 uDraws[kMostDrawSets];
uniform usampler2D uDrawShifts;
uniform int uSampleKey;

const float kPi = 3.14159265;

uint gRngState;

void seedRng() {
    uint bits = (uint(gl_FragCoord.y) * 8192u + uint(gl_FragCoord.x)) * 0x9E3779B1u + uint(uSampleKey);
    bits = (bits ^ (bits >> 16)) * 0x85EBCA6Bu;
    bits = (bits ^ (bits >> 13)) * 0xC2B2AE35u;
    gRngState = bits ^ (bits >> 16);
}

// Above 0, and up to 1.
float roll() {
    gRngState = gRngState * 0x2C9277B5u + 0x3C6EF35Fu;
    return float((gRngState >> 8) + 1u) / 16777216.0;
}

vec4 drawn(int set) {
    uint shifts = texelFetch(uDrawShifts, (ivec2(gl_FragCoord.xy) + set * kShiftPerSet) % kBlueNoiseSide, 0).r;
    return fract(uDraws[set] + vec4((uvec4(shifts) >> uvec4(0u, 8u, 16u, 24u)) & 255u) / 256.0);
}

vec2 onCircle(float turn, float radius) {
    float angle = 2.0 * kPi * (turn - 0.5);
    return vec2(cos(angle), sin(angle)) * radius;
}
