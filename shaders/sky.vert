// The sky changes slowly, so it is worked out on a grid over the viewport: one strip of triangles per instance.

#include "atmosphere.glsl"
#include "backdrop.glsl"

uniform ivec2 grid;
uniform float far_depth;
uniform vec3 centre_ray, right_ray, up_ray;
out vec3 sky;
out vec3 from_sun;

void main() {
    vec2 screen = 2.0 * vec2(gl_VertexID / 2, gl_InstanceID + gl_VertexID % 2) / vec2(grid) - 1.0;
    vec3 direction = normalize(centre_ray + screen.x * right_ray + screen.y * up_ray);
    vec3 through, added;
    aerial_perspective(direction, open_sea.w / max(-direction.z, 1e-3), 0.0, through, added);
    sky = displayed(exposure * backdrop(direction, mirrored_sky(direction), through, added));
    from_sun = direction - to_sun;
    gl_Position = vec4(screen, far_depth, 1.0);
}
