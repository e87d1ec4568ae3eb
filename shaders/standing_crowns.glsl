// A hurried view draws no far trees, and the crowns in a tile lie flat. This stands them up: the ground is cut into
// cells, each cell into upright strips on the screen, and each strip shows a crown from nearby. Strips count from the
// middle of their cell, so they move with the ground.

/// Where in the atlas a pixel looks. `in_tile` is in 256ths of a texel, and `wooded` from 0 to 1. A software renderer
/// waits for each step in turn, so as few as possible come after `strip`.
vec2 standing_crown(vec2 in_tile, vec4 slot, float wooded) {
    // A strip looks no further than a tile's border.
    const float cell_side = 2.0 * 256.0, looks_over = 4.0 * 256.0, strips_per_px = 0.6, drawn_to_middle = 0.7;
    vec2 cell = floor(in_tile / cell_side), from_middle = in_tile - (cell + 0.5) * cell_side;
    vec2 sideways = dFdy(in_tile).yx * vec2(1.0, -1.0);
    float strip = floor(dot(strips_per_px * from_middle, sideways) / (dot(dFdx(in_tile), sideways) + 1e-6));
    float draw = fract(dot(cell, vec2(0.3183, 0.7549)));
    vec2 corner = slot.xy + slot.zw * (in_tile - wooded * (0.5 * looks_over + drawn_to_middle * from_middle));
    return corner + wooded * looks_over * slot.zw * fract(draw * draw * vec2(37.0, 59.0) + strip * vec2(0.618, 0.414));
}
