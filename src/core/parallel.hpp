#pragma once

#include <functional>

namespace scree {

/// Calls `body` with 0 to count - 1 on all cores, and passes on the first exception.
void parallel_for(int count, const std::function<void(int)>& body);

}  // namespace scree
