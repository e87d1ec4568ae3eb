#include "terrain/derived_pages.hpp"

#include <bit>

namespace scree {

DerivedPages::DerivedPages(const DerivedPages& earlier, const std::function<bool(const Key&)>& still_good)
    : most_pages_(earlier.most_pages_) {
    const std::lock_guard lock(earlier.mutex_);
    for (const auto& entry : earlier.recent_)
        if (still_good(entry.first)) places_[entry.first] = recent_.insert(recent_.end(), entry);
}

std::shared_ptr<DerivedPages::Slot> DerivedPages::slot_of(const Key& key) const {
    const std::lock_guard lock(mutex_);
    if (const auto known = places_.find(key); known != places_.end()) {
        recent_.splice(recent_.begin(), recent_, known->second);
    } else {
        places_[key] = recent_.emplace(recent_.begin(), key, std::make_shared<Slot>());
        if (recent_.size() > most_pages_) {
            places_.erase(recent_.back().first);
            recent_.pop_back();
        }
    }
    return recent_.front().second;
}

Patch DerivedPages::read(Kind kind, int level, int plane, const Rect& area,
                         const std::function<Planes(const Rect&)>& make) const {
    Patch result(area, Unfilled());
    const Rect pages = coarser_area(area, std::countr_zero(unsigned(side)));
    for (int row = pages.low.y; row < pages.high.y; ++row)
        for (int column = pages.low.x; column < pages.high.x; ++column) {
            const Key key{kind, {level, column, row}};
            const std::shared_ptr<Slot> slot = slot_of(key);
            // A page waits only for coarser ones, so threads cannot wait in a circle.
            const Patch& page = slot->get([&] { return make(key.area()); })[plane];
            const Rect part = key.area().clipped(area);
            for (int y = part.low.y; y < part.high.y; ++y)
                std::copy_n(&page(part.low.x, y), part.size().x, &result(part.low.x, y));
        }
    return result;
}

}  // namespace scree
