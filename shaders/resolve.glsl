// Empties the integer sums into the float histogram before they can overflow.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(std430) buffer Sums { uint sums[]; };
layout(std430) buffer Tally { uint tally[]; };
layout(std430) buffer Peak { uint peak[]; };
layout(rgba32f) uniform image2D cells;
uniform bool first;

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
    ivec2 size = imageSize(cells);
    if (any(greaterThanEqual(cell, size))) return;
    int at = 4 * (cell.y * size.x + cell.x);
    vec4 added = vec4(sums[at], sums[at + 1], sums[at + 2], float(sums[at + 3]) / 255.0);
    vec4 total = first ? added : added + imageLoad(cells, cell);
    imageStore(cells, cell, total);
    // Positive floats are in the order of their bits.
    if (floatBitsToUint(total.a) > peak[0]) atomicMax(peak[0], floatBitsToUint(total.a));
    for (int channel = 0; channel < 4; channel++) sums[at + channel] = 0u;
    if (at == 0) {
        tally[1] = floatBitsToUint(float(tally[0]) + (first ? 0.0 : uintBitsToFloat(tally[1])));
        tally[0] = 0u;
    }
}
