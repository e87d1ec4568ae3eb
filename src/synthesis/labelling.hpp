#pragma once

#include "synthesis/cliques.hpp"

namespace scree {

/// Splits a picture into up to `count` textures by colour and contrast, the commonest first.
/// Where `marks` has other labels than the kept one, those pixels are examples, and the rest goes to the likest.
Labels segment_picture(const Picture& picture, int count, const Labels& marks = {});

/// 1 where the picture is much darker than its surroundings: about `share` of it.
Labels find_cracks(const Picture& picture, double share);

/// The colours in which labels are shown and saved. In any other picture each colour is a label, the darkest first.
Rgba8 label_colour(int label);
Picture picture_of_labels(const Labels& labels);
Labels labels_of_picture(const Picture& picture, const std::string& name);

/// 1 where a picture is light and opaque.
Labels mask_of_picture(const Picture& picture);

}  // namespace scree
