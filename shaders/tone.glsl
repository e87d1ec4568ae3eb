/// The tone curve and sRGB in one polynomial: true to a few levels up to a light of 0.35, then a long shoulder that
/// reaches white near 4, so that snow and cloud keep their shading.
vec3 displayed(vec3 light) {
    // The odd and the even powers of the root are apart, so that neither waits for it.
    light = min(light, 3.9);
    return sqrt(light) * (0.9456 - light * (1.8679 + 0.1761 * light)) + light * (0.9757 + 0.9869 * light);
}

/// Its inverse, within 7% up to a light of 2.5.
vec3 undisplayed(vec3 shown) {
    vec3 cubed = shown * shown * shown, sixth = cubed * cubed;
    vec3 root = shown * (1.0071 - 0.3266 * shown + cubed * (0.5851 + 0.5174 * sixth * sixth));
    return root * root;
}
