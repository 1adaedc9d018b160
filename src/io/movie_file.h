#pragma once

#include <future>
#include <memory>

#include "core/error.h"
#include "core/image.h"

namespace trivox {

bool isMovieFileName(const Path& path);
/// Whether ffmpeg is on the search path.
bool canWriteMovies();

/// Takes pictures of one size. Throws FileError.
class FrameSink {
public:
    virtual ~FrameSink() = default;
    virtual void write(Image image) = 0;
    virtual void finish() = 0;
};

/// Writes each picture while the next is made.
class FrameWriter final : public FrameSink {
public:
    static constexpr int kMaxFrames = 100'000;

    /// A name that ends in .mp4 becomes one film, which appears whole or not at all. Otherwise, if `isNumbered`, a
    /// number replaces the last pattern such as %03d in the path, or else is added to it.
    FrameWriter(const Path& path, bool isNumbered, double framesPerSecond = 24);
    ~FrameWriter() override;
    FrameWriter(const FrameWriter&) = delete;
    FrameWriter& operator=(const FrameWriter&) = delete;

    static bool hasPattern(const Path& path);
    /// With a pattern, if the pictures are numbered.
    const Path& path() const { return path_; }
    /// Of the picture with this index.
    Path pathOf(int index) const;
    void write(Image image) override;
    void finish() override;

private:
    class Encoder;

    Path path_;
    bool isNumbered_;
    double framesPerSecond_;
    int count_ = 0;
    std::unique_ptr<Encoder> encoder_;
    std::future<void> writing_;
};

}  // namespace trivox
