// Weighs a picture's pixels along its rows, or down its columns. For each new column or row, the numbers buffer has the
// first old one, and then the weights. Those that run past the end of a row go on at its start.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(rgba32f) uniform readonly image2D source;
layout(rgba32f) uniform writeonly image2D target;
uniform bool down;
uniform int taps;
uniform int first_row;

void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy) + ivec2(0, first_row);
    if (any(greaterThanEqual(pixel, imageSize(target)))) return;
    int at = (down ? pixel.y : pixel.x) * (taps + 1), first = int(numbers[at]), width = imageSize(source).x;
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < taps; tap++) {
        int old = first + tap;
        ivec2 place = down ? ivec2(pixel.x, old) : ivec2(old < width ? old : old - width, pixel.y);
        sum += numbers[at + 1 + tap] * imageLoad(source, place);
    }
    imageStore(target, pixel, sum);
}
