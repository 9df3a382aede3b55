// Steadies and smooths the histogram of a live frame, as render/live.rs describes. An invocation has one square
// of four cells. Generated code before this defines the constants, and which of the passes it is.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(std430) buffer Cut { uint cut[]; };
layout(rgba32f) uniform image2D work;     // this frame's counts, and later the smoothed ones
layout(rgba32f) uniform image2D kept;     // the average of the recent frames
layout(rgba32f) uniform image2D squares;  // the frames that are averaged, and the trust for finer scales
layout(rgba32f) uniform image2D change;   // evidence: squared differences, their variance, squared counts
layout(rgba32f) uniform image2D detail;
layout(rgba32f) uniform image2D coarser_work;
layout(rgba32f) uniform image2D coarser_squares;
uniform bool coarsest;
uniform bool has_past;
uniform float growth;
uniform float memory;

#define SQUARE ivec2(gl_GlobalInvocationID.xy)
#define CELL(at) (2 * SQUARE + ivec2((at) & 1, (at) >> 1))
#define NEAR(image, dx, dy) imageLoad(image, clamp(SQUARE + ivec2(dx, dy), ivec2(0), imageSize(image) - 1))
#define TENT(image, dx) (NEAR(image, dx, -1) + 2.0 * NEAR(image, dx, 0) + NEAR(image, dx, 1))
#define WINDOW(image) (TENT(image, -1) + 2.0 * TENT(image, 0) + TENT(image, 1))

vec4 past(ivec2 cell) {
    return has_past ? growth * imageLoad(kept, cell) : vec4(0.0);
}

float past_frames() {
    return has_past ? imageLoad(squares, SQUARE).x : 0.0;
}

vec4 evidence(float one, float other, float variance) {
    float mean = (one + other) / 2.0;
    return vec4((one - other) * (one - other), variance * mean, mean * mean, 0.0);
}

#if defined(COMPARE)
void main() {
    if (any(greaterThanEqual(SQUARE, imageSize(squares)))) return;
    vec4 sum = vec4(0.0), found = vec4(0.0);
    for (int at = 0; at < 4; at++) {
        vec4 fresh = imageLoad(work, CELL(at));
        found += evidence(fresh.a, past(CELL(at)).a, 1.0 + 1.0 / max(past_frames(), 1.0));
        sum += fresh;
    }
    imageStore(change, SQUARE, found);
    if (!coarsest) imageStore(coarser_work, SQUARE, sum);
}

#elif defined(FIND_CUT)
// One work group goes over the whole of the coarsest scale.
shared vec2 sums[TILE * TILE];

void main() {
    vec2 sum = vec2(0.0);
    for (int y = SQUARE.y; y < imageSize(work).y; y += TILE) {
        for (int x = SQUARE.x; x < imageSize(work).x; x += TILE) {
            vec3 fresh = imageLoad(work, ivec2(x, y)).rgb, old = past(ivec2(x, y)).rgb;
            sum += vec2(dot(abs(fresh - old), vec3(1.0)), dot(fresh + old, vec3(1.0)));
        }
    }
    sums[gl_LocalInvocationIndex] = sum;
    barrier();
    if (gl_LocalInvocationIndex != 0u) return;
    for (int other = 1; other < TILE * TILE; other++) sum += sums[other];
    cut[0] = uint(sum.x > CUT_SHARE * sum.y);
}

#elif defined(AVERAGE)
void main() {
    if (any(greaterThanEqual(SQUARE, imageSize(squares)))) return;
    vec4 found = WINDOW(change);
    float inherited = coarsest ? 1.0 : imageLoad(coarser_squares, SQUARE / 2).y;
    float chance = found.y + CHANGE_NOISE_FLOOR;
    float own = clamp((CERTAIN - found.x / chance) / (CERTAIN - SIGNIFICANCE), 0.0, 1.0);
    float stale = clamp((found.x - SIGNIFICANCE * chance) / (STALE_CHANGE * found.z + 1e-9), 0.0, 1.0);
    float frames = min(1.0 + past_frames() * own * inherited, cut[0] != 0u ? 1.0 : memory);
    imageStore(squares, SQUARE, vec4(frames, inherited * (1.0 - stale), 0.0, 0.0));

    found = vec4(0.0);
    for (int at = 0; at < 4; at++) {
        vec4 average = mix(past(CELL(at)), imageLoad(work, CELL(at)), 1.0 / frames);
        int dx = 2 * (at & 1) - 1, dy = 2 * (at >> 1) - 1;
        vec4 beside = NEAR(coarser_work, dx, 0) + NEAR(coarser_work, 0, dy);
        vec4 enlarged = (9.0 * NEAR(coarser_work, 0, 0) + 3.0 * beside + NEAR(coarser_work, dx, dy)) / 64.0;
        vec4 guess = coarsest ? average : enlarged;
        found += evidence(average.a, guess.a, 1.0 / frames);
        imageStore(kept, CELL(at), average);
        imageStore(work, CELL(at), guess);
    }
    imageStore(detail, SQUARE, found);
}

#else
void main() {
    if (any(greaterThanEqual(SQUARE, imageSize(squares)))) return;
    vec4 found = WINDOW(detail);
    float frames = imageLoad(squares, SQUARE).x;
    float chance = found.y + DETAIL_NOISE_FLOOR / (frames * frames);
    float signal = DETAIL_GAIN * max(found.x - SIGNIFICANCE * chance, 0.0) + LEAST_DETAIL * found.z;
    for (int at = 0; at < 4; at++) {
        vec4 smoothed = mix(imageLoad(work, CELL(at)), imageLoad(kept, CELL(at)), signal / (signal + chance));
        imageStore(work, CELL(at), smoothed);
    }
}
#endif
