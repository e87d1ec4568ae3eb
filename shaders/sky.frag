in vec3 sky;
in vec3 from_sun;
out vec4 colour;

void main() {
    float disc = 1.0 - smoothstep(5e-5, 1.2e-4, dot(from_sun, from_sun));
    // Up to half a level either way, so that the gradient shows no bands.
    float dither = (fract(dot(gl_FragCoord.xy, vec2(0.754877, 0.569840))) - 0.5) / 255.0;
    colour = vec4(sky + disc + dither, 1.0);
}
