// The spatial filter, first along the rows and then down the columns, where the tone curve may follow.
// The numbers buffer holds the tone curve's scalars, and from TAPS on the filter's weights, four to a tap.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(rgba32f) uniform readonly image2D source;
layout(rgba32f) uniform image2D target;
uniform int first_row;
uniform bool down;
uniform bool toned;
// The share of the target's own light, which is denoised, in what the tone curve is given.
uniform float kept;
uniform int taps;
uniform int supersample;
uniform int corner;

void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy) + ivec2(0, first_row);
    ivec2 along = down ? ivec2(0, 1) : ivec2(1, 0);
    ivec2 first = pixel + along * (pixel * (supersample - 1) + corner);
    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < taps; tap++) {
        int at = TAPS + 4 * tap;
        sum += vec4(numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]) * imageLoad(source, first + tap * along);
    }
    if (toned && kept > 0.0) sum = mix(sum, imageLoad(target, pixel), kept);
    imageStore(target, pixel, toned ? tone(sum, 0u) : sum);
}
