
#include "tests/runner/runner.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

// These are the subjects of the test below, which runs each in a process of its own.

TEST_CASE("Subject that skips", "[.]") {
    realData("scan", "TRIVOX_SUBJECT_DATA");
}

TEST_CASE("Subject that skips and then fails", "[.]") {
    realData("scan", "TRIVOX_SUBJECT_DATA");
    for (int failure = 0; failure < kSkipStatus; ++failure) FAIL_CHECK();
}

TEST_CASE("Subject that asserts nothing", "[.]") {}

TEST_CASE("A skip hides no failure, and data that should be there must be") {
    const TemporaryFolder folder;
    const auto statusOf = [&](const char* subject, const std::string& setting = "-uTRIVOX_SUBJECT_DATA") {
        return runProgram({"env", setting, TRIVOX_BIN_FOLDER "/trivox-tests-core", subject}).status;
    };
    CHECK(statusOf("Subject that skips") == kSkipStatus);
    CHECK(statusOf("Subject that skips and then fails") == 1);
    CHECK(statusOf("Subject that skips", "TRIVOX_SUBJECT_DATA=" + folder.path().string()) == 1);
    CHECK(statusOf("Subject that asserts nothing") == 1);
    CHECK(statusOf("No such subject") == 1);
}

}  // namespace
}  // namespace trivox::test
