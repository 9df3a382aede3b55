// One pass of an effect over a picture. Before this come the tape `shade` and, if it reads other places, `find_places`.
// INPUTS, FETCHES and the places of the inputs are defined too.

layout(local_size_x = TILE, local_size_y = TILE) in;

layout(rgba32f) uniform readonly image2D picture;
layout(rgba32f) uniform readonly image2D other;
layout(rgba32f) uniform readonly image2D sampled;
layout(rgba32f) uniform writeonly image2D target;
uniform bool has_picture;
uniform bool has_other;
uniform int first_row;

#define PUT(first, pixel) { vec4 v = pixel; inputs[first] = v.x; inputs[first + 1] = v.y; inputs[first + 2] = v.z; inputs[first + 3] = v.w; }

// Between the four nearest pixels. The edges are repeated.
vec4 fetch(vec2 place) {
    ivec2 last = imageSize(sampled) - 1;
    place = mix(vec2(0.0), min(place - 0.5, vec2(last)), greaterThan(place, vec2(0.5)));
    ivec2 near = ivec2(place), far = min(near + 1, last);
    vec2 share = place - vec2(near);
    vec4 upper = mix(imageLoad(sampled, near), imageLoad(sampled, ivec2(far.x, near.y)), share.x);
    vec4 lower = mix(imageLoad(sampled, ivec2(near.x, far.y)), imageLoad(sampled, far), share.x);
    return mix(upper, lower, share.y);
}

void main() {
    ivec2 pixel = ivec2(gl_GlobalInvocationID.xy) + ivec2(0, first_row);
    if (any(greaterThanEqual(pixel, imageSize(target)))) return;
    float inputs[INPUTS];
    for (int at = 0; at < INPUTS; at++) inputs[at] = 0.0;
    inputs[POSITION_INPUT] = float(pixel.x) + 0.5;
    inputs[POSITION_INPUT + 1] = float(pixel.y) + 0.5;
    if (has_picture) PUT(PIXEL_INPUT, imageLoad(picture, pixel))
    if (has_other) PUT(OTHER_INPUT, imageLoad(other, pixel))
#if FETCHES > 0
    float places[] = find_places(inputs, 0u);
    for (int at = 0; at < FETCHES; at++) PUT(FETCH_INPUT + 4 * at, fetch(vec2(places[2 * at], places[2 * at + 1])))
#endif
    imageStore(target, pixel, shade(inputs, 0u));
}
