#pragma once

#include "lod/chunk_selection.hpp"

namespace scree {

/// Drops the chunks that nearer ground hides. They must come near to far, as they are selected.
void drop_hidden_chunks(const Landscape& landscape, const Viewpoint& view, std::vector<SelectedChunk>& chunks);

}  // namespace scree
