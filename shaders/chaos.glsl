// The chaos game. Generated code before this defines the constants and the xforms.
//
// Each walker chooses its own xform. The work group then sorts its walkers by that choice, so that
// neighbouring invocations take the same branch while the walkers stay independent.

layout(local_size_x = GROUP) in;

layout(std430) buffer Walkers { uint walkers[]; };  // tag, next xform, channels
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

// A Point's `flat_` is its x, y and colour. Any other channels are in `deep`.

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
    whole = xform(whole, seed, walker); \
    if (recovers_finals && escaped(whole.flat_.xy)) whole.flat_.xy = anywhere(seed).xy;

void plot(Point whole, float weight, uint seed, uint walker) {
    APPLY_FINALS
    vec3 point = whole.flat_;
#if defined(PROJECTED)
    // The projection has left there what the sample counts for.
    weight *= whole.deep[HIDDEN];
    if (weight <= 0.0 || beyond(vec2(weight), LARGEST_FLOAT)) return;
#elif defined(DEEP)
    if (whole.deep[HIDDEN] != 0.0) return;
#endif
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
    if (whole.deep[PAINT] >= 0.0) look.rgb = paint_gain * vec3((uvec3(whole.deep[PAINT]) >> uvec3(16u, 8u, 0u)) & 255u);
    look.rgb = mix(fog.rgb, look.rgb, clamp(whole.deep[Z], 0.0, 8.0));
#endif
    // A faint sample rounds up or down at random, so that none is lost on average.
    float dither = floor(random(seed, RESTART_DRAW + 3u) * 16384.0) / 16384.0;
    uvec4 levels = uvec4(weight * look + dither);
    atomicAdd(sums[at], levels.r);
    atomicAdd(sums[at + 1u], levels.g);
    atomicAdd(sums[at + 2u], levels.b);
    atomicAdd(sums[at + 3u], levels.a);
}

Point load(uint at) {
    Point point;
    for (uint index = 0u; index < 3u; index++) point.flat_[index] = uintBitsToFloat(walkers[at + index]);
#ifdef DEEP
    for (uint index = 0u; index < DEEP_CHANNELS; index++) point.deep[index] = uintBitsToFloat(walkers[at + 3u + index]);
#endif
    return point;
}

void store(uint at, Point point) {
    for (uint index = 0u; index < 3u; index++) walkers[at + index] = floatBitsToUint(point.flat_[index]);
#ifdef DEEP
    for (uint index = 0u; index < DEEP_CHANNELS; index++) walkers[at + 3u + index] = floatBitsToUint(point.deep[index]);
#endif
}

void main() {
    uint self = gl_LocalInvocationID.x;
    uint home = WALKER * gl_GlobalInvocationID.x;
    Point point = load(home + 2u);
    uint tag = walkers[home];
    uint xform = min(walkers[home + 1u], XFORMS - 1u);
    if (newborn) {
        tag = gl_GlobalInvocationID.x * (FUSE_MASK + 1u);
        point = new_point(anywhere(scramble(tag ^ key)));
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
        uint walker = tag / (FUSE_MASK + 1u);
        point = apply_xform(xform, sorted_points[self], seed, walker);
        point.flat_.xy = lifted(point.flat_.xy, seed);
        bool lost = escaped(point.flat_.xy);
#ifdef DEEP
        lost = lost || checks_z && escaped(vec2(point.deep[Z]));
#endif
        bool put_back = lost && recovery == AT_ONCE;
        bool ripe = (tag & FUSE_MASK) == 0u;
        if (!ripe) {
            tag--;
        } else if (!put_back && step_ >= unplotted) {
            samples++;
            float weight = numbers[VISIBILITY + xform];
            if (weight > 0.0) plot(point, weight, seed, walker);
        }
        bool checked = recovery == AT_CHECK && ((walker + key + step_) & CHECK_MASK) == 0u;
        bool aged = ripe && (seed & REBIRTH_MASK) < rebirth;
        bool reborn = aged || lost && checked;
        if (reborn) {
            point = new_point(anywhere(seed));
            tag = (tag & ~FUSE_MASK) | (aged ? fuse : CHECK_FUSE);
        } else if (put_back) {
            point = new_point(vec3(anywhere(seed).xy, point.flat_.z));
        }
        xform = choose(seed, has_xaos && !reborn ? xform + 1u : 0u);
#ifdef HAS_STATE
        // Another invocation may have this walker next.
        memoryBarrierBuffer();
#endif
    }

    // Every group adds to the same word, so each does it once.
    atomicAdd(group_samples, samples);
    barrier();
    if (self == 0u) atomicAdd(tally[0], group_samples);
    walkers[home] = tag;
    walkers[home + 1u] = xform;
    store(home + 2u, point);
}
