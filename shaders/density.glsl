// Colours each cell by its density. The numbers buffer holds the ramp's entries, four numbers each.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(std430) readonly buffer Peak { uint peak[]; };
layout(rgba32f) uniform readonly image2D cells;
layout(rgba32f) uniform writeonly image2D light;
uniform float last_entry;

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy);
    float hits = imageLoad(cells, cell).a;
    float level = log(max(hits, 1.0)) / log(max(uintBitsToFloat(peak[0]), 2.0));
    int at = 4 * int(round(min(level, 1.0) * last_entry));
    imageStore(light, cell, hits > 0.0 ? vec4(numbers[at], numbers[at + 1], numbers[at + 2], 1.0) : vec4(0.0));
}
