
#include "io/frame_source.h"
#include "tests/runner/catch.h"
#include "tests/support/phantoms.h"

namespace trivox::test {
namespace {

/// Cannot seek, like a compressed stream. Each byte tells its frame and its place in that.
class CountingStream final : public ByteStream {
public:
    CountingStream(const FrameLayout& layout, std::uint64_t& unpackedBytes)
        : ByteStream("made-up"), layout_(layout), unpackedBytes_(unpackedBytes) {}

    std::size_t read(std::span<std::byte> into) override {
        const std::size_t count = std::min<std::uint64_t>(into.size(), mostRemainingBytes());
        for (std::byte& byte : into.first(count)) {
            const std::uint64_t run = at_ / layout_.runBytes;
            byte = byteOf(run % layout_.frameCount,
                          run / layout_.frameCount * layout_.runBytes + at_++ % layout_.runBytes);
        }
        unpackedBytes_ += count;
        return count;
    }
    std::uint64_t mostRemainingBytes() const override { return layout_.frameBytes * layout_.frameCount - at_; }

    static std::byte byteOf(std::uint64_t frame, std::uint64_t place) {
        return static_cast<std::byte>(7 * frame + place);
    }

private:
    const FrameLayout& layout_;
    std::uint64_t& unpackedBytes_;
    std::uint64_t at_ = 0;
};

TEST_CASE("Frames of a compressed stream cost a few passes over it, in any order and layout") {
    constexpr int kFrames = 60;
    const std::string order = GENERATE("forwards", "backwards", "random");
    const bool isTight = GENERATE(false, true);
    std::uint64_t unpackedBytes = 0;
    FrameLayout layout{{}, 0, 24, GENERATE(24U, 2U), kFrames};
    layout.open = [&] { return std::make_unique<CountingStream>(layout, unpackedBytes); };
    CAPTURE(order, isTight, layout.runBytes);
    FrameSource source(layout, isTight ? 24 * kFrames / 3 : 1 << 20);
    Random random(1);
    Job job;
    for (int step = 0; step < kFrames; ++step) {
        const int frame = order == "random" ? random.below(kFrames) : (order == "forwards" ? step : kFrames - 1 - step);
        std::array<std::byte, 24> bytes{};
        source.withFrame(frame, job, [&](const FrameSource::Read& read) {
            read(std::span(bytes).first(10));
            read(std::span(bytes).subspan(10));
        });
        for (std::size_t place = 0; place < bytes.size(); ++place)
            REQUIRE(bytes[place] == CountingStream::byteOf(frame, place));
    }
    if (!isTight || order != "random") CHECK(unpackedBytes <= (isTight ? 4U : 2U) * 24 * kFrames);
}

}  // namespace
}  // namespace trivox::test
