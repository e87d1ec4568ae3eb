// A tile holds lit colour in 8 bits: the square root spends them where the eye needs them.

const float brightest_light = 2.4;

vec3 encode_light(vec3 light) {
    return sqrt(light / brightest_light);
}

vec3 decode_light(vec3 encoded) {
    return encoded * encoded * brightest_light;
}
