// The tables that tapes look into. For each, a header has its first place and its length less one.

layout(std430) readonly buffer Tables { uint tables[]; };

uvec2 find_table(uint index) {
    return uvec2(tables[2u * index], tables[2u * index + 1u]);
}

float look_up(uvec2 table, float place) {
    return uintBitsToFloat(tables[table.x + min(uint(max(place, 0.0)), table.y)]);
}
