// Density estimation: gathers the light of the cells whose kernels reach this one, from the rows
// `top` to `bottom` around it. Cells outside the image read as zero.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(rgba32f) uniform readonly image2D light;
layout(rgba32f) uniform readonly image2D radii;
layout(rgba32f) uniform image2D blurred;
uniform int first_row;
uniform int reach;
uniform int top;
uniform int bottom;

void main() {
    ivec2 cell = ivec2(gl_GlobalInvocationID.xy) + ivec2(0, first_row);
    vec4 sum = top == -reach ? vec4(0.0) : imageLoad(blurred, cell);
    for (int dy = top; dy <= bottom; dy++) {
        int half_width = min(reach, int(sqrt(float((reach + 1) * (reach + 1) - dy * dy)) + 0.01));
        for (int dx = -half_width; dx <= half_width; dx++) {
            float radius = imageLoad(radii, cell + ivec2(dx, dy)).x;
            float squared = float(dx * dx + dy * dy);
            if (squared <= radius * radius && float(max(abs(dx), abs(dy))) < radius) {
                sum += exp(-4.5 * squared / (radius * radius)) * imageLoad(light, cell + ivec2(dx, dy));
            }
        }
    }
    imageStore(blurred, cell, sum);
}
