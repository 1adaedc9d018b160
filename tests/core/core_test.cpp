
#include "core/files.h"
#include "core/job.h"
#include "core/text.h"
#include "tests/runner/catch.h"
#include "tests/support/sandbox.h"

namespace trivox::test {
namespace {

using Catch::Contains;

TEST_CASE("Numbers are parsed whole or not at all") {
    CHECK(parseNumber(" +1.5e2 ") == 150);
    for (const char* text : {"", "1.5x", "nan", "inf", "1,5", "1e999"}) CHECK_FALSE(parseNumber(text));
    CHECK(parseNumbers("1,-2, 3", ',') == std::vector<double>{1, -2, 3});
    CHECK_FALSE(parseNumbers("1,,3", ','));
}

TEST_CASE("Formatted numbers never lose whole digits") {
    CHECK(formatNumber(1234567, 3) == "1234567");
    CHECK(formatNumber(-1000) == "-1000");
    CHECK(formatNumber(0.123456, 3) == "0.123");
    CHECK(formatNumber(99.9999, 4) == "100");
}

TEST_CASE("Printable text keeps letters and drops terminal escapes and broken bytes") {
    CHECK(printable("山田 é") == "山田 é");
    CHECK(printable("a\x1B[2Jb\n") == "a [2Jb ");
    CHECK(printable("\xFF\xC3") == "\uFFFD\uFFFD");
    CHECK(printable("\xED\xA0\x80") == "\uFFFD\uFFFD\uFFFD");
}

TEST_CASE("Natural order counts numbers") {
    CHECK(naturalLess("slice2", "slice10"));
    CHECK_FALSE(naturalLess("slice10", "slice002"));
    CHECK(naturalLess("a01", "a1") != naturalLess("a1", "a01"));
}

TEST_CASE("An output file appears whole or not at all") {
    const TemporaryFolder folder;
    const Path path = folder.write("kept", "old");
    OutputFile(path).write("half");
    CHECK(contentOf(path) == "old");
    CHECK(std::distance(std::filesystem::directory_iterator(folder.path()), {}) == 1);

    writeWholeFile(path, "new", Access::OwnerOnly);
    CHECK(contentOf(path) == "new");
    CHECK(std::filesystem::status(path).permissions() == std::filesystem::perms{0600});
    CHECK_THAT(errorOf([&] { writeWholeFile(folder / "no/such", ""); }),
               Contains("no/such") && Contains("cannot be written"));
    CHECK_THAT(errorOf([&] { writeWholeFile(folder.path(), ""); }), Contains("not a regular file"));
    CHECK_THAT(errorOf([&] { readWholeFile(path, 2); }), Contains("limit"));
}

TEST_CASE("Cancelling a job stops a parallel loop") {
    Job job;
    std::atomic<int> done = 0;
    const auto step = [&](int) {
        if (++done == 10) job.cancel();
        job.advance();
    };
    CHECK_THROWS_AS(parallelFor(100'000, step), Cancelled);
    CHECK(done < 1000);
}

}  // namespace
}  // namespace trivox::test
