#pragma once

#include "scene/field_catalogue.hpp"
#include "terrain/ground.hpp"

namespace scree {

/// Whether a field follows from the nearby heights alone, so that it needs no grid and follows an edit at once.
bool is_local_field(const std::string& name);
Grid<float> sample_local_field(const std::string& name, const Terrain& terrain, const Ground& ground);

/// How far away an edit can still change a local field.
double local_field_reach_m(const std::string& name);

Grid<float> sample_mask(const SparseRaster& mask, const Window& window);

}  // namespace scree
