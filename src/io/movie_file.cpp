#include "io/movie_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>
#include "core/files.h"
#include "core/filter_process.h"
#include "core/text.h"
#include "io/image_file.h"
#include "scene/model/screen.h"

namespace trivox {

/// ffmpeg gets the pixels on its standard input and the file as its standard output, so it never sees a user's text.
class FrameWriter::Encoder {
public:
    Encoder(const Path& path, PixelSize size, double framesPerSecond)
        : path_(path), file_(path), ffmpeg_(callFor(size, framesPerSecond), file_.descriptor()) {}

    void write(const Image& image) const {
        const std::vector<unsigned char> rgb = image.rgbBytes();
        if (!ffmpeg_.write({reinterpret_cast<const char*>(rgb.data()), rgb.size()})) fail();
    }

    void finish() {
        if (!ffmpeg_.finish()) fail();
        file_.commit();
    }

private:
    static std::vector<std::string> callFor(PixelSize size, double framesPerSecond) {
        // Players need even sides and 4:2:0.
        const std::string line = fmt::format(
            "ffmpeg -v error -y -f rawvideo -pix_fmt rgb24 -s {}x{} -r {} -i pipe:0 -vf pad=ceil(iw/2)*2:ceil(ih/2)*2 "
            "-pix_fmt yuv420p -crf 17 -q:v 2 -map_metadata -1 -f mp4 /dev/stdout",
            size.width, size.height, framesPerSecond);
        const std::vector<std::string_view> words = split(line, ' ');
        return {words.begin(), words.end()};
    }

    [[noreturn]] void fail() const {
        throw FileError(path_, "ffmpeg could not write the film",
                        "Check that the disk has room, or write numbered pictures.");
    }

    Path path_;
    OutputFile file_;
    FilterProcess ffmpeg_;
};

bool isMovieFileName(const Path& path) {
    return extensionOf(path) == ".mp4";
}

bool canWriteMovies() {
    return isOnSearchPath("ffmpeg");
}

FrameWriter::FrameWriter(const Path& path, bool isNumbered, double framesPerSecond)
    : path_(path), isNumbered_(isNumbered && !isMovieFileName(path)), framesPerSecond_(framesPerSecond) {
    if (isNumbered_ && !hasPattern(path))
        path_.replace_filename(path.stem().string() + "-%04d" + path.extension().string());
    if (isMovieFileName(path) && !canWriteMovies())
        throw FileError(path, "MP4 needs ffmpeg, which is not installed",
                        "Install it, or write numbered pictures such as f%03d.png.");
}

FrameWriter::~FrameWriter() = default;

bool FrameWriter::hasPattern(const Path& path) {
    return withNumber(path.string(), 0).has_value();
}

Path FrameWriter::pathOf(int index) const {
    return isNumbered_ ? Path(withNumber(path_.string(), index).value_or("")) : path_;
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
