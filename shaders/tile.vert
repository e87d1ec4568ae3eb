#include "tile_constants.glsl"

uniform TileConstants given;
flat out TileConstants tile;

void main() {
    tile = given;
    gl_Position = vec4(gl_VertexID == 1 ? 3.0 : -1.0, gl_VertexID == 2 ? 3.0 : -1.0, 0.0, 1.0);
}
