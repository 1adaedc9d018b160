#include "io/movie_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <csignal>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include "core/files.h"
#include "core/text.h"
#include "io/image_file.h"

namespace trivox {
namespace {

/// Where a pattern such as %03d starts and ends in a name. It is taken apart here; a user's text never reaches printf.
std::optional<std::pair<std::size_t, std::size_t>> patternIn(const std::string& name) {
    const std::size_t start = name.rfind('%');
    const std::size_t end = name.find_first_not_of("0123456789", start + 1);
    if (start == std::string::npos || end == std::string::npos || name[end] != 'd' || end - start > 3)
        return std::nullopt;
    return std::pair(start, end);
}

}  // namespace

/// ffmpeg gets the pixels on its standard input and the file as its standard output, so it never sees a user's text.
class FrameWriter::Encoder {
public:
    Encoder(const Path& path, PixelSize size, double framesPerSecond) : path_(path), file_(path) {
        // Players need even sides and 4:2:0.
        const std::string line = fmt::format(
            "ffmpeg -v error -y -f rawvideo -pix_fmt rgb24 -s {}x{} -r {} -i pipe:0 -vf pad=ceil(iw/2)*2:ceil(ih/2)*2 "
            "-pix_fmt yuv420p -crf 17 -q:v 2 -map_metadata -1 -f mp4 /dev/stdout",
            size.width, size.height, framesPerSecond);
        const std::vector<std::string_view> parts = split(line, ' ');
        std::vector<std::string> words(parts.begin(), parts.end());
        std::vector<char*> arguments(words.size() + 1);
        std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
        // A socket, since writing to a pipe whose reader has gone would end the program.
        std::array<int, 2> ends{};
        if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) fail();
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, ends[0], STDIN_FILENO);
        posix_spawn_file_actions_adddup2(&actions, file_.descriptor(), STDOUT_FILENO);
        const int error = ::posix_spawnp(&process_, arguments[0], &actions, nullptr, arguments.data(), environ);
        posix_spawn_file_actions_destroy(&actions);
        ::close(ends[0]);
        socket_ = ends[1];
        if (error == 0) return;
        ::close(socket_);
        fail();
    }
    ~Encoder() {
        if (socket_ < 0) return;
        ::kill(process_, SIGKILL);
        waitForEnd();
    }
    Encoder(const Encoder&) = delete;
    Encoder& operator=(const Encoder&) = delete;

    void write(const Image& image) const {
        const std::vector<unsigned char> rgb = image.rgbBytes();
        for (std::size_t done = 0; done < rgb.size();) {
            const ssize_t count = ::send(socket_, &rgb[done], rgb.size() - done, MSG_NOSIGNAL);
            if (count < 0 && errno != EINTR) fail();
            done += std::max<ssize_t>(count, 0);
        }
    }

    void finish() {
        if (!waitForEnd()) fail();
        file_.commit();
    }

private:
    bool waitForEnd() {
        ::close(std::exchange(socket_, -1));
        int status = 1;
        while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) continue;
        return status == 0;
    }

    [[noreturn]] void fail() const {
        throw FileError(path_, "ffmpeg could not write the film",
                        "Check that the disk has room, or write numbered pictures.");
    }

    Path path_;
    OutputFile file_;
    pid_t process_ = 0;
    int socket_ = -1;
};

bool isMovieFileName(const Path& path) {
    return extensionOf(path) == ".mp4";
}

bool canWriteMovies() {
    const char* folders = std::getenv("PATH");
    return std::ranges::any_of(split(folders != nullptr ? folders : "", ':'), [](std::string_view folder) {
        return ::access((Path(folder) / "ffmpeg").c_str(), X_OK) == 0;
    });
}

FrameWriter::FrameWriter(const Path& path, bool isNumbered, double framesPerSecond)
    : path_(path), isNumbered_(isNumbered), framesPerSecond_(framesPerSecond) {
    if (isMovieFileName(path) && !canWriteMovies())
        throw FileError(path, "MP4 needs ffmpeg, which is not installed",
                        "Install it, or write numbered pictures such as f%03d.png.");
}

FrameWriter::~FrameWriter() = default;

bool FrameWriter::hasPattern(const Path& path) {
    return patternIn(path.string()).has_value();
}

Path FrameWriter::pathOf(int index) const {
    const std::string name = path_.string();
    if (!isNumbered_ || isMovieFileName(path_)) return path_;
    const auto pattern = patternIn(name);
    if (!pattern)
        return path_.parent_path() /
               fmt::format("{}-{:04}{}", path_.stem().string(), index, path_.extension().string());
    const auto [start, end] = *pattern;
    const auto digits = static_cast<int>(parseNumber(name.substr(start + 1, end - start - 1)).value_or(1));
    return fmt::format("{}{:0{}}{}", name.substr(0, start), index, digits, name.substr(end + 1));
}

void FrameWriter::write(Image image) {
    if (writing_.valid()) writing_.get();
    if (isMovieFileName(path_) && !encoder_) encoder_ = std::make_unique<Encoder>(path_, image.size, framesPerSecond_);
    writing_ = std::async(std::launch::async, [this, path = pathOf(count_++), image = std::move(image)] {
        encoder_ ? encoder_->write(image) : writeImageFile(path, image);
    });
}

void FrameWriter::finish() {
    if (writing_.valid()) writing_.get();
    if (encoder_) encoder_->finish();
}

}  // namespace trivox
