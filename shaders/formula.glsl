// What a printed tape needs. The random numbers are the same as those of the CPU.

layout(std430) readonly buffer Numbers { float numbers[]; };

const float TAU = 6.283185307;

// GLSL leaves atan undefined at the origin, and pow at a base of zero.
// The angle stays short of pi, as it does on the CPU.
float angle(float y, float x) {
    return x == 0.0 ? sign(y) * (TAU / 4.0) : clamp(atan(y, x), -3.1415923, 3.1415923);
}

float power(float base, float exponent) {
    if (exponent == 0.0) return 1.0;
    if (base == 0.0) return exponent > 0.0 ? 0.0 : uintBitsToFloat(0x7f800000u);
    return exp2(exponent * log2(base));
}

uint scramble(uint bits) {
    bits = (bits ^ (bits >> 16)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15)) * 0x846ca68bu;
    return bits ^ (bits >> 16);
}

float fraction(uint bits) {
    return float(bits >> 8) / 16777216.0;
}

float random(uint seed, uint draw) {
    return fraction(scramble(seed + (draw + 1u) * 0x9e3779b9u));
}

// Flames take sines of numbers near 1e10 and rely on the noise they give. Without a fused multiply-add,
// which GLSL does not promise, such a number has no fraction of a turn left, so its bits stand in.
float turns(float angle_) {
    float whole = angle_ / TAU;
    bool huge = abs(angle_) > 1e5 && !isinf(angle_);
    return huge ? fraction(scramble(floatBitsToUint(angle_))) - 0.5 : whole - roundEven(whole);
}

float hash(float a, float b) {
    uvec2 bits = uvec2(a == 0.0 ? 0u : floatBitsToUint(a), b == 0.0 ? 0u : floatBitsToUint(b));
    return fraction(scramble(bits.x ^ scramble(bits.y + 0x9e3779b9u)));
}
