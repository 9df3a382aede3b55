// The denoiser's passes over one window of the picture. src/render/denoise/mod.rs describes them.
// Generated code before this defines one pass's name, TAPS, EMPTY, and the formulas `features` and `limited`.
//
// A buffer holds one whole picture for each group of four channels. That of a scale's picture has two groups: its
// light and its count.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(std430) readonly buffer Source { vec4 source[]; };
layout(std430) readonly buffer Other { vec4 other[]; };
layout(std430) readonly buffer Picture { vec4 picture[]; };
layout(std430) buffer Target { vec4 target[]; };

uniform ivec2 size;
// That of the scale which `source` is of, in a pass that changes scale.
uniform ivec2 source_size;
// Of the window in the whole picture.
uniform ivec2 corner;

// The edges are repeated.
int place(ivec2 pixel, int group, ivec2 within) {
    pixel = clamp(pixel, ivec2(0), within - 1);
    return (group * within.y + pixel.y) * within.x + pixel.x;
}

#if defined(LOAD)
layout(rgba32f) uniform readonly image2D light;
layout(rgba32f) uniform readonly image2D hits;
uniform float density_per_count;
uniform float count_per_hit;

void run(ivec2 pixel, int group) {
    target[place(pixel, 0, size)] = imageLoad(light, corner + pixel) / density_per_count;
    target[place(pixel, 1, size)] = vec4(count_per_hit * imageLoad(hits, corner + pixel).a);
}

#elif defined(HALVE)
uniform int first_group;

void run(ivec2 pixel, int group) {
    vec4 sum = vec4(0.0);
    for (int at = 0; at < 4; at++) sum += source[place(2 * pixel + ivec2(at & 1, at >> 1), group, source_size)];
    target[place(pixel, first_group + group, size)] = 0.25 * sum;
}

#elif defined(FEATURES)
uniform float area;

void run(ivec2 pixel, int group) {
    vec4 mean = vec4(0.0);
    float mean_count = 0.0;
    for (int at = 0; at < 9; at++) {
        ivec2 offset = ivec2(at % 3, at / 3) - 1;
        float weight = area / 16.0 * float((2 - abs(offset.x)) * (2 - abs(offset.y)));
        mean += weight * picture[place(pixel + offset, 0, size)];
        mean_count += weight * picture[place(pixel + offset, 1, size)].x;
    }
    vec4 own = area * picture[place(pixel, 0, size)];
    float count = area * picture[place(pixel, 1, size)].x;
    float[8] made = features(float[10](own.r, own.g, own.b, own.a, count, mean.r, mean.g, mean.b, mean.a, mean_count), 0u);
    target[place(pixel, 0, size)] = vec4(made[0], made[1], made[2], made[3]);
    target[place(pixel, 1, size)] = vec4(made[4], made[5], made[6], made[7]);
}

#elif defined(CONVOLVE)
// `other` has the weights, for each group of outputs by row, column and input. The numbers buffer has the biases.
uniform int inputs;
uniform int side;

void run(ivec2 pixel, int group) {
    vec4 sum = vec4(numbers[4 * group], numbers[4 * group + 1], numbers[4 * group + 2], numbers[4 * group + 3]);
    for (int tap = 0; tap < side * side; tap++) {
        ivec2 from = pixel + ivec2(tap % side, tap / side) - side / 2;
        float inside = float(from == clamp(from, ivec2(0), size - 1));
        int at = (group * side * side + tap) * inputs;
        for (int input_ = 0; input_ < inputs / 4; input_++, at += 4) {
            mat4 weights = mat4(other[at], other[at + 1], other[at + 2], other[at + 3]);
            sum += weights * (inside * source[place(from, input_, size)]);
        }
    }
    target[place(pixel, group, size)] = side > 1 ? max(sum, 0.0) : sum;
}

#elif defined(MERGE)
void run(ivec2 pixel, int group) {
    target[place(pixel, group, size)] += source[place(pixel / 2, group, source_size)];
}

#elif defined(WEIGH)
// `other` has the logits, and `source` the coarser scale's light, or the coarsest's own.
float logit(ivec2 pixel, int tap) {
    return other[place(pixel, tap / 4, size)][tap % 4];
}

vec4 coarser(ivec2 pixel, bool is_coarsest) {
    if (is_coarsest) return source[place(pixel, 0, size)];
    ivec2 near = pixel / 2, far = near + 2 * (pixel & 1) - 1;
    return 0.5625 * source[place(near, 0, source_size)] + 0.0625 * source[place(far, 0, source_size)]
        + 0.1875 * (source[place(ivec2(near.x, far.y), 0, source_size)] + source[place(ivec2(far.x, near.y), 0, source_size)]);
}

uniform bool is_coarsest;

void run(ivec2 pixel, int group) {
    float largest = logit(pixel, TAPS.length());
    for (int tap = 0; tap < TAPS.length(); tap++) largest = max(largest, logit(pixel, tap));
    float total = exp(logit(pixel, TAPS.length()) - largest);
    vec4 sum = total * coarser(pixel, is_coarsest);
    for (int tap = 0; tap < TAPS.length(); tap++) {
        float weight = exp(logit(pixel, tap) - largest);
        sum += weight * picture[place(pixel + TAPS[tap] - 2, 0, size)];
        total += weight;
    }
    target[place(pixel, 0, size)] = sum / total;
}

#elif defined(FINISH)
// `source` has the denoised light, and `other` the logits. Only the part from `low` up to `high` is written.
layout(rgba32f) uniform writeonly image2D denoised;
uniform ivec2 low;
uniform ivec2 high;

void run(ivec2 pixel, int group) {
    if (any(lessThan(corner + pixel, low)) || any(greaterThanEqual(corner + pixel, high))) return;
    vec4 light = source[place(pixel, 0, size)], plain = picture[place(pixel, 0, size)];
    // The gain, and the share of its own colour.
    vec2 last = other[place(pixel, (TAPS.length() + 1) / 4, size)].zw;
    float count = picture[place(pixel, 1, size)].x;
    float faintest = 0.0;
    for (int at = 0; at < 25; at++) {
        float other_count = picture[place(pixel + ivec2(at % 5, at / 5) - 2, 1, size)].x;
        if (other_count >= EMPTY && (faintest == 0.0 || other_count < faintest)) faintest = other_count;
    }
    float[12] given =
        float[12](light.r, light.g, light.b, light.a, last.x, last.y, plain.r, plain.g, plain.b, plain.a, count, faintest);
    imageStore(denoised, corner + pixel, limited(given, 0u));
}
#endif

void main() {
    ivec3 id = ivec3(gl_GlobalInvocationID);
    if (all(lessThan(id.xy, size))) run(id.xy, id.z);
}
