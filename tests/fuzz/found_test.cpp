
#include "tests/fuzz/targets.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

TEST_CASE("What the fuzzer found is read or refused") {
    const TemporaryFolder folder;
    int count = 0;
    for (const auto& entry : std::filesystem::directory_iterator(Path(TRIVOX_FIXTURES) / "../fuzz/found")) {
        CAPTURE(entry.path());
        CHECK_NOTHROW(readAsVolume(contentOf(entry.path()), folder / "input"));
        CHECK_NOTHROW(readAsText(contentOf(entry.path())));
        ++count;
    }
    CHECK(count > 0);
}

}  // namespace
}  // namespace trivox::test
