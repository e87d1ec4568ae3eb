// Tussocks, dwarf shrubs and rubble, from too far for plants and rocks to be drawn. Some cells of a few turned grids
// hold a dome, lit on one side and with a shadow on the other. The numbers were tuned by eye.

/// A factor on the light. `turn` is a complex number, in cells per metre, and `tone` how much lighter a dome is.
float clumps_of_one_size(vec2 place_m, vec2 turn, float footprint_m, float density, float tone, vec2 to_sun) {
    const float smallest = 0.13, largest = 0.33, roundness = 0.6, shadow_depth = 0.62, made_up = 0.1;
    mat2 to_cells = mat2(turn.x, turn.y, -turn.y, turn.x);
    float per_m = length(turn);
    vec2 at = to_cells * place_m, sunwards = to_cells * to_sun / per_m;
    vec4 own = four_bytes(block_bits(block_bits(uint(16.0 * per_m), floor(at.x)), floor(at.y)));
    float radius = mix(smallest, largest, own.z * own.z), radius_samples = radius / (footprint_m * per_m);
    // From near, it would be seen to lie flat.
    float shown = smoothstep(0.15, 0.7, radius_samples) * smoothstep(7.0, 2.5, radius_samples);
    vec2 from = (fract(at) - 0.5 - (own.xy - 0.5) * (1.0 - 2.6 * radius)) / radius - 0.3 * sunwards;
    float cover = clamp((1.0 - length(from)) * radius_samples + 0.5, 0.0, 1.0),
          shadow = clamp((1.0 - length(from + 0.8 * sunwards)) * radius_samples + 0.5, 0.0, 1.0);
    float change =
        mix(-shadow_depth * shadow, tone + 0.6 * (fract(13.0 * own.x) - 0.5) + roundness * dot(from, sunwards), cover);
    return 1.0 + shown * (float(own.w < density) * max(change, -0.8) + made_up * density * (0.4 - 1.7 * tone));
}

float clump_light(vec2 place_m, float footprint_m, float density, float tone, vec2 to_sun) {
    return clumps_of_one_size(place_m, vec2(2.7, 1.9), footprint_m, density, tone, to_sun) *
           clumps_of_one_size(place_m, vec2(1.7, -0.5), footprint_m, density, tone, to_sun) *
           clumps_of_one_size(place_m, vec2(0.3, 0.93), footprint_m, density, tone, to_sun) *
           clumps_of_one_size(place_m, vec2(0.42, -0.33), footprint_m, 0.7 * density, tone, to_sun) *
           clumps_of_one_size(place_m, vec2(0.26, 0.05), footprint_m, 0.5 * density * density, tone, to_sun);
}
