// The libFuzzer entry. scripts/fuzz builds and runs it.
#include <cstdlib>

#include "tests/fuzz/targets.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    static const char* const scratchFile = std::getenv("TRIVOX_FUZZ_FILE");
    if (scratchFile != nullptr) {
        trivox::test::readAsVolume({data, size}, scratchFile);
    } else {
        trivox::test::readAsText({data, size});
    }
    return 0;
}
