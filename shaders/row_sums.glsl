// Sums runs of pixels along rows whose ends join. For each row, the numbers buffer has the four of a `RowSum`.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(std430) buffer Peak { uint peak[]; };
layout(rgba32f) uniform readonly image2D source;
layout(rgba32f) uniform writeonly image2D target;
uniform int first;
uniform int period;
uniform int first_row;

void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy) + ivec2(0, first_row);
    if (any(greaterThanEqual(pixel, imageSize(target)))) return;
    int at = 4 * pixel.y, row = int(numbers[at]), turn = int(numbers[at + 1]);
    float half_run = (numbers[at + 2] + 1.0) / 2.0;
    int reach = int(ceil(half_run)) - 1;
    // The remainder of a negative number is undefined.
    int start = pixel.x + turn + period - (first + reach) % period;
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap <= 2 * reach; tap++) {
        float share = min(half_run - float(abs(tap - reach)), 1.0);
        sum += share * imageLoad(source, ivec2(first + (start + tap) % period, row));
    }
    sum *= numbers[at + 3];
    imageStore(target, pixel, sum);
    // Positive floats are in the order of their bits.
    if (floatBitsToUint(sum.a) > peak[0]) atomicMax(peak[0], floatBitsToUint(sum.a));
}
