#include "atmosphere.glsl"

uniform sampler2D leaf_atlas;
in vec2 uv;
in vec3 light;
flat in vec3 added_light;
out vec4 colour;

void main() {
    vec4 leaf = texture(leaf_atlas, uv);
    if (leaf.a < 0.42) discard;
    colour = vec4(displayed(light * leaf.r + added_light), 1.0);
}
