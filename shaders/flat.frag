// The walls of a block, and the wireframe and level views.

#include "atmosphere.glsl"

uniform vec4 paint;     // with a w of 1, it is a wall
uniform vec3 strata_m;  // the base, and the thickness of a stratum
flat in vec3 wall_normal;
in vec4 texel_and_through;
in vec4 added_and_through;
in vec4 offset_and_height_m;
out vec4 colour;

void main() {
    vec3 normal =
        paint.w > 0.5 ? wall_normal : normalize(cross(dFdx(offset_and_height_m.xyz), dFdy(offset_and_height_m.xyz)));
    float stratum = (offset_and_height_m.w - strata_m.x) / strata_m.y;
    float banding =
        1.0 + paint.w * (0.05 * sin(stratum * 6.3 + 2.0 * sin(stratum * 1.7)) + 0.25 * smoothstep(0.0, 8.0, stratum));
    vec3 light = paint.rgb * banding * (sun_light * (0.2 + 0.6 * max(dot(normal, to_sun), 0.0)) + 0.7 * sky_light);
    colour = vec4(displayed(light * vec3(texel_and_through.zw, added_and_through.w) + added_and_through.rgb), 1.0);
}
