#include "tests/support/sandbox.h"

#include <fcntl.h>
#include <png.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include <csignal>
#include <thread>
#include <utility>
#include "core/files.h"

namespace trivox::test {

TemporaryFolder::TemporaryFolder() {
    std::string pattern = (std::filesystem::temp_directory_path() / "trivox тест-XXXXXX").string();
    if (::mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("no temporary folder");
    path_ = pattern;
}

TemporaryFolder::~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

Path TemporaryFolder::write(const std::string& name, std::string_view content) const {
    std::filesystem::create_directories((path_ / name).parent_path());
    OutputFile file(path_ / name);
    file.write(content);
    file.commit();
    return path_ / name;
}

Process::Process(const std::vector<std::string>& arguments) {
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (folder_ / "out").c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (folder_ / "err").c_str(), O_WRONLY | O_CREAT, 0600);
    std::vector<std::string> copies = arguments;
    std::vector<char*> pointers(copies.size() + 1);
    for (std::size_t index = 0; index < copies.size(); ++index) pointers[index] = copies[index].data();

    const int failure = posix_spawnp(&id_, pointers[0], &actions, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    if (failure != 0) throw std::runtime_error("cannot run " + arguments[0]);
}

Process::~Process() {
    if (id_ == 0) return;
    ::kill(id_, SIGKILL);
    ::waitpid(id_, nullptr, 0);
}

Outcome Process::output() const {
    return {0, contentOf(folder_ / "out"), contentOf(folder_ / "err")};
}

Outcome Process::wait() {
    int status = 0;
    ::waitpid(std::exchange(id_, 0), &status, 0);
    Outcome outcome = output();
    outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
    return outcome;
}

bool eventually(const std::function<bool()>& condition) {
    const auto end = std::chrono::steady_clock::now() + std::chrono::seconds(30);
    while (!condition()) {
        if (std::chrono::steady_clock::now() > end) return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(15));
    }
    return true;
}

Outcome runProgram(const std::vector<std::string>& arguments) {
    return Process(arguments).wait();
}

Outcome runCli(std::vector<std::string> arguments) {
    return runCliAt(TemporaryFolder().path(), std::move(arguments));
}

Outcome runCliAt(const Path& home, std::vector<std::string> arguments, const std::vector<std::string>& variables) {
    arguments.insert(arguments.begin(), Path(TRIVOX_BIN_FOLDER) / "trivox-cli");
    arguments.insert(arguments.begin(), variables.begin(), variables.end());
    arguments.insert(arguments.begin(), {"env", "-u", "DISPLAY", "LC_ALL=C", "XDG_CACHE_HOME=" + home.string(),
                                         "XDG_CONFIG_HOME=" + home.string(), "XDG_DATA_HOME=" + home.string()});
    return runProgram(arguments);
}

std::string contentOf(const Path& path) {
    return readWholeFile(path, std::size_t{1} << 30);
}

std::string gzipped(std::string_view bytes) {
    const TemporaryFolder folder;
    gzFile file = gzopen((folder / "packed").c_str(), "wb");
    gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
    gzclose(file);
    return contentOf(folder / "packed");
}

Image readPng(const Path& path) {
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    if (png_image_begin_read_from_file(&png, path.c_str()) == 0)
        throw std::runtime_error("not a PNG: " + path.string());
    png.format = PNG_FORMAT_BGRA;
    Image image({static_cast<int>(png.width), static_cast<int>(png.height)});
    png_image_finish_read(&png, nullptr, image.pixels.data(), 0, nullptr);
    return image;
}

std::string errorOf(const std::function<void()>& work) {
    try {
        work();
    } catch (const FileError& error) {
        return error.what();
    }
    return "";
}

}  // namespace trivox::test
