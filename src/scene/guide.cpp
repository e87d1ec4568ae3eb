#include "scene/guide.hpp"

namespace scree {

CoverSets covers_of_layer(const Style& style, int layer) {
    const auto covers_from = [&](int first, int end) {
        uint16_t covers = 0;
        for (int i = first; i < end; ++i) covers |= style.layers[i].guide > 0 ? 1 << style.layers[i].guide : 0;
        return covers;
    };
    const int parent = style.parent_of(layer);
    const bool guided_parent = parent >= 0 && style.layers[parent].guide > 0;
    const uint16_t shown = covers_from(layer, style.subtree_end(layer));
    return {shown, uint16_t((guided_parent ? covers_from(parent, layer) : 1 | covers_from(0, layer)) & ~shown)};
}

}  // namespace scree
