#include <future>

#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"
#include "tests/support/sandbox.h"
#include "workflows/volume_store.h"

namespace trivox::test {
namespace {

struct CountedLoads {
    DisplaySetPtr displaySet() {
        DisplaySet made;
        made.frameCount = 5;
        made.load = [this](int, Job& job) {
            ++loads;
            while (isHeldUp) job.throwIfCancelled();
            return LoadedFrame{volumeOf(Geometry(uprightGrid({2, 2, 2}, Vec3(1))), VoxelType::UInt8, lopsidedBody)};
        };
        return std::make_shared<const DisplaySet>(made);
    }

    std::atomic<int> loads = 0;
    std::atomic<bool> isHeldUp = false;
    Job job;
};

TEST_CASE_METHOD(CountedLoads, "The store shares what is held, keeps what fits, and frees what is closed") {
    // Room for three.
    const VolumeStore store(FrameCache(0), 7 << 19);
    DisplaySetPtr cine = displaySet();
    const VolumePtr held = store.load(cine, 4, job).volume;
    for (int step = 0; step < 10; ++step) store.load(cine, step % 5, job);
    CHECK(loads == 7);

    const DisplaySetPtr other = displaySet();
    store.load(other, 0, job);
    CHECK_FALSE(store.find(cine, 0));
    CHECK(store.load(cine, 4, job).volume == held);
    store.load(cine, 0, job);
    const std::uint64_t bothBytes = store.keptBytes();
    cine = nullptr;
    store.dropClosed();
    CHECK(store.keptBytes() == bothBytes / 2);
}

TEST_CASE_METHOD(CountedLoads, "Cancelling one load leaves another of the same frame to finish") {
    const VolumeStore store;
    const DisplaySetPtr wanted = displaySet();
    Job second;
    isHeldUp = true;
    auto cancelled = std::async(std::launch::async, [&] { store.load(wanted, 0, job); });
    REQUIRE(eventually([&] { return loads == 1; }));
    auto waiting = std::async(std::launch::async, [&] { return store.load(wanted, 0, second); });
    CHECK(eventually([&] { return std::string(second.stage()) != "Starting"; }));
    CHECK(loads == 1);
    job.cancel();
    CHECK_THROWS_AS(cancelled.get(), Cancelled);
    isHeldUp = false;
    CHECK(waiting.get().volume != nullptr);
}

}  // namespace
}  // namespace trivox::test
