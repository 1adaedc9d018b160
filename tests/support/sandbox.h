#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/error.h"
#include "core/image.h"

namespace trivox::test {

/// A folder of its own that is removed afterwards. Its name has a space and letters outside ASCII.
class TemporaryFolder {
public:
    TemporaryFolder();
    ~TemporaryFolder();
    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    const Path& path() const { return path_; }
    Path operator/(const std::string& name) const { return path_ / name; }
    /// Makes the folders on the way.
    Path write(const std::string& name, std::string_view content) const;

private:
    Path path_;
};

struct Outcome {
    int status = 0;
    std::string out;
    std::string err;
};

/// A program that runs beside the test, and is killed when this goes.
class Process {
public:
    explicit Process(const std::vector<std::string>& arguments);
    ~Process();
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;

    /// What it has printed so far.
    Outcome output() const;
    Outcome wait();

private:
    TemporaryFolder folder_;
    int id_ = 0;
};

/// Polls; false when it does not come true in half a minute.
bool eventually(const std::function<bool()>& condition);

/// Runs a program without a shell.
Outcome runProgram(const std::vector<std::string>& arguments);
/// In the C locale and without a display.
Outcome runCli(std::vector<std::string> arguments);
/// The same with a home that lasts, and more of the environment, such as "NAME=VALUE".
Outcome runCliAt(const Path& home, std::vector<std::string> arguments, const std::vector<std::string>& variables = {});

std::string contentOf(const Path& path);
std::string gzipped(std::string_view bytes);
Image readPng(const Path& path);

/// The message of the FileError that `work` throws; empty when it throws none.
std::string errorOf(const std::function<void()>& work);

}  // namespace trivox::test
