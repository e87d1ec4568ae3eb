// The sky changes slowly, so it is worked out on a grid over the viewport: one strip of triangles per instance.

#include "air.glsl"
#include "backdrop.glsl"
#include "tone.glsl"

uniform ivec2 grid;
uniform int first_row;
uniform float far_depth;
uniform vec3 centre_ray, right_ray, up_ray;
out vec4 sky_and_under;
out vec4 sea;
out vec3 from_sun;

void main() {
    vec2 screen = 2.0 * vec2(gl_VertexID / 2, first_row + gl_InstanceID + gl_VertexID % 2) / vec2(grid) - 1.0;
    vec3 ray = centre_ray + screen.x * right_ray + screen.y * up_ray, direction = normalize(ray);
    sky_and_under = vec4(displayed(sky_colour(direction)), under_horizon(direction) * length(ray));
    sea = open_sea_colour(direction, mirrored_sky(direction));
    sea.rgb = displayed(sea.rgb);
    from_sun = direction - to_sun;
    gl_Position = vec4(screen, far_depth, 1.0);
}
