#include "core/parallel.hpp"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace scree {

void parallel_for(int count, const std::function<void(int)>& body) {
    // Isolated, so that a waiting caller never picks up another's task while it holds a lock.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, [&](int index) { body(index); }); });
}

}  // namespace scree
