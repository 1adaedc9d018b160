#include "core/job.h"

#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <future>

namespace trivox {

void parallelFor(int count, const std::function<void(int)>& body) {
#ifdef TRIVOX_PLAIN_THREADS
    // TSan cannot see how Debian's TBB hands work over, and would take all of it for races.
    std::atomic<int> next = 0;
    const auto work = [&] {
        for (int index = next.fetch_add(1, std::memory_order_relaxed); index < count;
             index = next.fetch_add(1, std::memory_order_relaxed))
            body(index);
    };
    std::future<void> other = std::async(std::launch::async, work);
    work();
    other.get();
#else
    // Isolated: a thread that waits here under a lock must not pick up other work that wants the same lock.
    tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, body); });
#endif
}

int workerCount() {
    return tbb::this_task_arena::max_concurrency();
}

}  // namespace trivox
