// The chaos game. Generated code before this defines the constants and the xforms.
//
// Each walker chooses its own xform. The work group then sorts its walkers by that choice, so that
// neighbouring invocations take the same branch while the walkers stay independent.

layout(local_size_x = GROUP) in;

layout(std430) buffer Walkers { uint walkers[]; };  // x, y, colour, tag, next xform, z, paint, hidden
layout(std430) buffer Sums { uint sums[]; };
layout(std430) buffer Tally { uint tally[]; };

uniform bool newborn;
uniform uint key;
uniform uint unplotted;
uniform uint steps;
uniform bool has_xaos;
uniform uint color_count;
uniform float color_scale;
uniform vec2 color_offsets;
uniform vec3 column_from_world;
uniform vec3 row_from_world;
uniform uvec2 grid;
uniform float paint_gain;
uniform vec4 fog;

// The rules of render/walk.rs.
uniform uint escape_bits;
uniform bool checks_z;
uniform uint recovery;
uniform bool recovers_finals;
uniform uint rebirth;
uniform uint fuse;
uniform float start_range;

// FLAT is a point's x, y and colour, and DEPTH its z, paint and hidden.
const vec3 NEW_DEPTH = vec3(0.0, -1.0, 0.0);
#ifdef DEEP
#define FLAT(point) point[0]
#define DEPTH(point) point[1]
#define POINT(flat_, depth) mat2x3(flat_, depth)
#else
#define FLAT(point) point
#define DEPTH(point) NEW_DEPTH
#define POINT(flat_, depth) (flat_)
#endif

// The numbers buffer holds the xforms' scalars, their visibilities, the xform that each choice
// stands for, the palette and the odds.
const uint ROUTES = VISIBILITY + XFORMS;
const uint COLORS = ROUTES + XFORMS;

shared uint counts[2u * XFORMS];  // one half is cleared while the other is in use
shared uint group_samples;
shared Point sorted_points[GROUP];
shared uvec2 sorted_states[GROUP];

// Compares bits, since a compiler may assume that no float is NaN.
bool beyond(vec2 point, uint bits) {
    return any(greaterThan(floatBitsToUint(point) & 0x7fffffffu, uvec2(bits)));
}

bool escaped(vec2 point) {
    return beyond(point, escape_bits);
}

// Keeps tiny coordinates from underflowing.
vec2 lifted(vec2 point, uint seed) {
    bvec2 tiny = lessThan(floatBitsToUint(point) & 0x7fffffffu, uvec2(UNDERFLOW_BITS));
    if (!any(tiny)) return point;
    bool ends = random(seed, RESTART_DRAW + 3u) < uintBitsToFloat(UNDERFLOW_CHANCE_BITS);
    return mix(point, point * (ends ? 0.0 : uintBitsToFloat(UNDERFLOW_LIFT_BITS)), tiny);
}

const uint LARGEST_FLOAT = 0x7f7fffffu;

vec3 anywhere(uint seed) {
    vec2 place = vec2(random(seed, RESTART_DRAW), random(seed, RESTART_DRAW + 1u));
    return vec3(start_range * (2.0 * place - 1.0), random(seed, RESTART_DRAW + 2u));
}

uint choose(uint seed, uint row) {
    uint first = COLORS + 4u * color_count + row * (XFORMS - 1u);
    uint choice = 0u;
    for (uint index = 0u; index + 1u < XFORMS; index++) choice += uint(fraction(seed) >= numbers[first + index]);
    return uint(numbers[ROUTES + choice]);
}

#define APPLY_FINAL(xform) \
    seed += FINAL_SEED; \
    whole = xform(whole, seed); \
    if (recovers_finals && escaped(FLAT(whole).xy)) FLAT(whole).xy = anywhere(seed).xy;

void plot(Point whole, float weight, uint seed) {
    APPLY_FINALS
    vec3 point = FLAT(whole);
    if (DEPTH(whole).z != 0.0) return;
    vec2 place = vec2(dot(column_from_world, vec3(point.xy, 1.0)), dot(row_from_world, vec3(point.xy, 1.0)));
    if (beyond(place, LARGEST_FLOAT)) return;
    if (!all(greaterThanEqual(place, vec2(0.0))) || !all(lessThan(place, vec2(grid)))) return;
    uvec2 cell = min(uvec2(place), grid - 1u);
    uint at = 4u * (cell.y * grid.x + cell.x);
    float offset = color_offsets.x + color_offsets.y * random(seed, RESTART_DRAW + 4u);
    float index = clamp(point.z * color_scale + offset, 0.0, float(color_count - 1u));
    uint color = COLORS + 4u * min(uint(index), color_count - 1u);
    vec4 look = vec4(numbers[color], numbers[color + 1u], numbers[color + 2u], 255.0);
#ifdef DEEP
    // The lens has left in z how much of its colour the point keeps.
    if (whole[1].y >= 0.0) look.rgb = paint_gain * vec3((uvec3(whole[1].y) >> uvec3(16u, 8u, 0u)) & 255u);
    look.rgb = mix(fog.rgb, look.rgb, clamp(whole[1].x, 0.0, 1.0));
#endif
    // A faint sample rounds up or down at random, so that none is lost on average.
    float dither = floor(random(seed, RESTART_DRAW + 3u) * 16384.0) / 16384.0;
    uvec4 levels = uvec4(weight * look + dither);
    atomicAdd(sums[at], levels.r);
    atomicAdd(sums[at + 1u], levels.g);
    atomicAdd(sums[at + 2u], levels.b);
    atomicAdd(sums[at + 3u], levels.a);
}

vec3 load(uint at) {
    return uintBitsToFloat(uvec3(walkers[at], walkers[at + 1u], walkers[at + 2u]));
}

void store(uint at, vec3 values) {
    for (uint index = 0u; index < 3u; index++) walkers[at + index] = floatBitsToUint(values[index]);
}

void main() {
    uint self = gl_LocalInvocationID.x;
    uint home = WALKER * gl_GlobalInvocationID.x;
    Point point = POINT(load(home), load(home + 5u));
    uint tag = walkers[home + 3u];
    uint xform = min(walkers[home + 4u], XFORMS - 1u);
    if (newborn) {
        tag = gl_GlobalInvocationID.x * (FUSE_MASK + 1u);
        point = POINT(anywhere(scramble(tag ^ key)), NEW_DEPTH);
        xform = choose(scramble(tag ^ key), 0u);
    }
    for (uint index = self; index < XFORMS; index += GROUP) counts[index] = 0u;
    if (self == 0u) group_samples = 0u;
    barrier();

    uint samples = 0u;
    for (uint step_ = 0u; step_ < steps; step_++) {
        uint used = (step_ & 1u) * XFORMS;
        uint slot = atomicAdd(counts[used + xform], 1u);
        barrier();
        for (uint index = 0u; index < xform; index++) slot += counts[used + index];
        sorted_points[slot] = point;
        sorted_states[slot] = uvec2(tag, xform);
        for (uint index = self; index < XFORMS; index += GROUP) counts[XFORMS - used + index] = 0u;
        barrier();
        tag = sorted_states[self].x;
        xform = sorted_states[self].y;

        uint seed = scramble((tag | FUSE_MASK) ^ scramble(key + step_));
        point = apply_xform(xform, sorted_points[self], seed);
        FLAT(point).xy = lifted(FLAT(point).xy, seed);
        bool lost = escaped(FLAT(point).xy) || checks_z && escaped(DEPTH(point).xx);
        bool put_back = lost && recovery == AT_ONCE;
        bool ripe = (tag & FUSE_MASK) == 0u;
        if (!ripe) {
            tag--;
        } else if (!put_back && step_ >= unplotted) {
            samples++;
            float weight = numbers[VISIBILITY + xform];
            if (weight > 0.0) plot(point, weight, seed);
        }
        bool checked = recovery == AT_CHECK && ((tag / (FUSE_MASK + 1u) + key + step_) & CHECK_MASK) == 0u;
        bool aged = ripe && (seed & REBIRTH_MASK) < rebirth;
        bool reborn = aged || lost && checked;
        if (reborn) {
            point = POINT(anywhere(seed), NEW_DEPTH);
            tag = (tag & ~FUSE_MASK) | (aged ? fuse : CHECK_FUSE);
        } else if (put_back) {
            point = POINT(vec3(anywhere(seed).xy, FLAT(point).z), NEW_DEPTH);
        }
        xform = choose(seed, has_xaos && !reborn ? xform + 1u : 0u);
    }

    // Every group adds to the same word, so each does it once.
    atomicAdd(group_samples, samples);
    barrier();
    if (self == 0u) atomicAdd(tally[0], group_samples);
    store(home, FLAT(point));
    store(home + 5u, DEPTH(point));
    walkers[home + 3u] = tag;
    walkers[home + 4u] = xform;
}
