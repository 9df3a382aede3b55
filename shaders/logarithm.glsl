// Turns counts into log density, and chooses each cell's kernel for density estimation.
// The numbers buffer holds the radius and the peak of each kernel.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(std430) readonly buffer Tally { uint tally[]; };
layout(rgba32f) uniform readonly image2D cells;
layout(rgba32f) uniform writeonly image2D light;
layout(rgba32f) uniform writeonly image2D radii;
uniform int first_row;
uniform float gain;
uniform float glow;
uniform float cells_per_area;
uniform float last_kernel;
uniform int count_reach;
uniform float count_scale;
uniform float curve;

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy) + ivec2(0, first_row);
    vec4 sums = imageLoad(cells, cell);

    // The margin keeps a whole count from being rounded up by the division that made it.
    float count = -1e-3;
    for (int dy = -count_reach; dy <= count_reach; dy++) {
        for (int dx = -count_reach; dx <= count_reach; dx++) {
            count += count_scale * imageLoad(cells, cell + ivec2(dx, dy)).a;
        }
    }
    float index = count <= EXACT_COUNTS ? ceil(count) - 1.0 : EXACT_COUNTS + pow(count - EXACT_COUNTS, curve);
    int kernel = 2 * int(clamp(index, 0.0, last_kernel));

    float share = sums.a * cells_per_area / max(uintBitsToFloat(tally[1]), 1.0);
    // Adding 1 would round away most of a very small share.
    float density = gain * (share < 1e-3 ? share - 0.5 * share * share : log(1.0 + share));
    density = max(density + glow / (sums.a + 1.0), 0.0);
    bool lit = sums.a > 0.0;
    imageStore(light, cell, lit ? numbers[kernel + 1] * density * vec4(sums.rgb / (255.0 * sums.a), 1.0) : vec4(0.0));
    imageStore(radii, cell, vec4(lit ? numbers[kernel] : 0.0));
}
