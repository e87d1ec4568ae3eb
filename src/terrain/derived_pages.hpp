#pragma once

#include <functional>
#include <list>
#include <map>
#include <mutex>

#include "core/lazy.hpp"
#include "terrain/page.hpp"
#include "terrain/patch.hpp"

namespace scree {

/// Squares of the planes that are worked out from a terrain when they are first read. Those used longest ago make
/// way. It is safe to use from many threads.
class DerivedPages {
public:
    static constexpr int side = 128;

    enum class Kind { refined, noise, character, gullies, talus, shadow };
    struct Key {
        Kind kind;
        PageKey place;
        auto operator<=>(const Key&) const = default;

        Rect area() const {
            return {ivec2(place.column, place.row) * side, ivec2(place.column + 1, place.row + 1) * side};
        }
    };
    using Planes = std::array<Patch, 3>;

    explicit DerivedPages(size_t most_pages) : most_pages_(most_pages) {}

    /// Starts with the pages of `earlier` that `still_good` accepts.
    DerivedPages(const DerivedPages& earlier, const std::function<bool(const Key&)>& still_good);

    /// One of the planes over `area`, from as many pages as that takes. `make` works out a missing page.
    Patch read(Kind kind, int level, int plane, const Rect& area, const std::function<Planes(const Rect&)>& make) const;

private:
    using Slot = Lazy<Planes>;
    using Recent = std::list<std::pair<Key, std::shared_ptr<Slot>>>;

    std::shared_ptr<Slot> slot_of(const Key& key) const;

    size_t most_pages_;
    mutable std::mutex mutex_;
    mutable Recent recent_;  ///< the latest used first
    mutable std::map<Key, Recent::iterator> places_;
};

}  // namespace scree
