#include "core/job.h"

#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>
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

void parallelInOrder(int count, const std::function<std::function<void()>(int)>& make) {
#ifdef TRIVOX_PLAIN_THREADS
    for (int index = 0; index < count; ++index) make(index)();
#else
    using Step = std::function<void()>;
    int next = 0;
    const auto deal = [&](tbb::flow_control& flow) {
        if (next == count) flow.stop();
        return next++;
    };
    tbb::this_task_arena::isolate([&] {
        tbb::parallel_pipeline(
            2 * static_cast<std::size_t>(workerCount()),
            tbb::make_filter<void, int>(tbb::filter_mode::serial_in_order, deal) &
                tbb::make_filter<int, Step>(tbb::filter_mode::parallel, [&](int index) { return make(index); }) &
                tbb::make_filter<Step, void>(tbb::filter_mode::serial_in_order, [](const Step& step) { step(); }));
    });
#endif
}

int workerCount() {
    return tbb::this_task_arena::max_concurrency();
}

}  // namespace trivox
