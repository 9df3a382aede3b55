// A formula fractal, one orbit to an invocation. Long orbits take several dispatches, and wait in a buffer.
// Before this come the tapes `start`, `advance` and `finish`, and under a projection `unproject`.
// The palette is in the numbers, from PALETTE on.

layout(local_size_x = GROUP) in;

layout(std430) buffer States { float states[]; };
layout(std430) buffer Hits { uint hits[]; };
layout(rgba32f) uniform image2D cells;

uniform uint first;
uniform uint count;
// This dispatch takes the steps from `done` up to `end`.
uniform uint done;
uniform uint end;
uniform uint limit;
uniform uvec2 grid;
// For a plot, from the unit square in which the orbits' points are spread. Otherwise from cells.
uniform vec3 x_from;
uniform vec3 y_from;
uniform float share;
uniform bool blank;

uniform bool painting;
uniform uint orbits;
uniform uint stride;
uniform uint shift;
uniform vec3 column_from;
uniform vec3 row_from;

void paint(uint cell, float[INPUTS] state) {
    vec4 shade = finish(state, 0u);
    float place = clamp(shade.x, 0.0, 1.0) * 255.0;
    uint at = PALETTE + 8u * uint(place);
    vec3 color = vec3(numbers[at], numbers[at + 1u], numbers[at + 2u])
        + fract(place) * vec3(numbers[at + 4u], numbers[at + 5u], numbers[at + 6u]);
    ivec2 where = ivec2(cell % grid.x, cell / grid.x);
    vec4 before = blank ? vec4(0.0) : imageLoad(cells, where);
    imageStore(cells, where, before + share * shade.z * vec4(shade.y * color, 1.0));
}

void plot(vec3 z) {
    vec2 where = vec2(dot(column_from, z), dot(row_from, z));
    if (all(greaterThanEqual(where, vec2(0.0))) && all(lessThan(where, vec2(grid)))) {
        uint cell = uint(where.y) * grid.x + uint(where.x);
        if (atomicAdd(hits[cell], 1u) >= MOST_HITS) atomicMin(hits[cell], MOST_HITS);
    }
}

void main() {
    uint item = first + gl_GlobalInvocationID.x, home = gl_GlobalInvocationID.x * (SLOTS + 1u);
    if (gl_GlobalInvocationID.x >= count) return;
    float state[INPUTS];
    for (uint slot = 0u; slot < INPUTS; slot++) state[slot] = 0.0;

    if (PLOTS && painting) {
        state[STEPS] = float(hits[item]);
        paint(item, state);
        return;
    } else if (done == 0u) {
        vec3 place = PLOTS ? vec3(float(item) / float(orbits), fraction(item * stride + shift), 1.0)
                           : vec3(item % grid.x, item / grid.x, 1.0);
#ifdef PROJECTED
        place.xy = unproject(place.xy, 0u);
#endif
        float[SLOTS] begun = start(vec2(dot(x_from, place), dot(y_from, place)), 0u);
        for (uint slot = 0u; slot < SLOTS; slot++) state[slot] = begun[slot];
    } else if (states[home + SLOTS] == 0.0) {
        return;
    } else {
        for (uint slot = 0u; slot < SLOTS; slot++) state[slot] = states[home + slot];
    }

    uint steps = done;
    for (; steps < end; steps++) {
        float[SLOTS + 2u] next = advance(state, 0u);
        if (PLOTS && next[SLOTS + 1u] != 0.0) plot(vec3(state[0], state[1], 1.0));
        if (next[SLOTS] == 0.0 || steps == limit) break;
        KEEP_NEXT
    }

    states[home + SLOTS] = float(steps == end);
    if (steps == end) {
        for (uint slot = 0u; slot < SLOTS; slot++) states[home + slot] = state[slot];
    } else if (!PLOTS) {
        state[STEPS] = float(steps);
        paint(item, state);
    }
}
