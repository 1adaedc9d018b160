#include "core/job.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

namespace trivox {

void parallelFor(int count, const std::function<void(int)>& body) {
    // Isolated: a thread that waits here under a lock must not pick up other work that wants the same lock.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, body); });
}

int workerCount() {
    return tbb::this_task_arena::max_concurrency();
}

}  // namespace trivox
