#include "tests/runner/runner.h"

int main(int argc, char** argv) {
    return trivox::test::runTests(argc, argv);
}
