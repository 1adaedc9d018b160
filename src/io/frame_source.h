#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "core/job.h"
#include "io/byte_stream.h"

namespace trivox {

/// How the frames of a file lie in its stream.
struct FrameLayout {
    std::function<ByteStreamPtr()> open;
    std::uint64_t skipBytes = 0;
    std::uint64_t frameBytes = 0;
    std::uint64_t runBytes = 0;  ///< How much of one frame stands together before the next one's turn.
    int frameCount = 1;
};

/// Gives the bytes of any frame. Where the stream cannot seek, or the frames take turns, reading each from the start
/// would take quadratic time. So it goes on from where it stands, and from the second read on keeps in memory the
/// frames that it passes, within a budget that all sources share.
class FrameSource {
public:
    static constexpr std::uint64_t kDefaultBudgetBytes = std::uint64_t{2} << 30;
    /// Fills its argument with the frame's next bytes.
    using Read = std::function<void(std::span<std::byte>)>;

    explicit FrameSource(FrameLayout layout, std::uint64_t budgetBytes = kDefaultBudgetBytes);
    ~FrameSource();
    FrameSource(const FrameSource&) = delete;
    FrameSource& operator=(const FrameSource&) = delete;

    /// `use` must read the whole frame. Throws FileError and Cancelled.
    void withFrame(int frame, Job& job, const std::function<void(const Read&)>& use);

private:
    class Cursor;
    struct Kept;

    void readUpTo(int frame, Kept& kept, Job& job) const;
    void readTurns(int frame, Kept& kept, Job& job) const;

    FrameLayout layout_;
    std::uint64_t budgetBytes_;
    std::atomic<bool> wasRead_ = false;
};

}  // namespace trivox
