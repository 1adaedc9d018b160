#include "io/frame_source.h"

#include <fmt/core.h>

#include <list>
#include <map>
#include <mutex>
#include <utility>
#include <vector>

#include "core/system.h"

namespace trivox {

class FrameSource::Cursor {
public:
    explicit Cursor(const FrameLayout& layout)
        : stream(layout.open()), totalBytes_(layout.frameBytes * layout.frameCount) {
        stream->skip(layout.skipBytes);
    }

    void take(std::span<std::byte> into, Job& job) { count(stream->read(into), into.size(), job); }

    void skipTo(std::uint64_t offset, Job& job) {
        while (doneBytes < offset) {
            const std::uint64_t part = std::min<std::uint64_t>(offset - doneBytes, 16 << 20);
            count(stream->skip(part), part, job);
        }
    }

    /// Calls `visit(offset, bytes)` for all that is left, in whole runs where those are short.
    void forEachPiece(std::uint64_t runBytes, Job& job, const auto& visit) {
        constexpr std::uint64_t kPieceBytes = 1 << 20;
        std::vector<std::byte> buffer(kPieceBytes);
        while (doneBytes < totalBytes_) {
            const std::uint64_t offset = doneBytes;
            const std::span piece = std::span(buffer).first(std::min(kPieceBytes, totalBytes_ - offset));
            take(piece, job);
            for (std::size_t at = 0, length = 0; at < piece.size(); at += length) {
                length = std::min(runBytes - (offset + at) % runBytes, piece.size() - at);
                visit(offset + at, piece.subspan(at, length));
            }
        }
    }

    ByteStreamPtr stream;
    std::uint64_t doneBytes = 0;

private:
    void count(std::uint64_t gotBytes, std::uint64_t wantedBytes, Job& job) {
        doneBytes += gotBytes;
        if (gotBytes < wantedBytes)
            throw FileError(stream->path(), fmt::format("voxel data ends after {} of {} bytes", doneBytes, totalBytes_),
                            kCopyAgain);
        job.throwIfCancelled();
    }

    std::uint64_t totalBytes_;
};

struct FrameSource::Kept {
    /// Left unset, so that a file that only claims huge frames touches no memory.
    using Bytes = std::shared_ptr<std::byte[]>;

    /// Only the two sources that were used last keep anything. `isWanted` is false when one goes.
    static std::shared_ptr<Kept> of(const FrameSource* source, bool isWanted) {
        static std::mutex listMutex;
        static std::list<std::pair<const FrameSource*, std::shared_ptr<Kept>>> recent;
        const std::lock_guard lock(listMutex);
        const auto found = std::ranges::find(recent, source, [](const auto& entry) { return entry.first; });
        auto kept = found != recent.end() ? found->second : std::make_shared<Kept>();
        if (found != recent.end()) recent.erase(found);
        if (isWanted) recent.emplace_front(source, kept);
        if (recent.size() > 2) recent.pop_back();
        return kept;
    }

    std::timed_mutex mutex;
    std::unique_ptr<Cursor> cursor;
    std::map<int, Bytes> frames;
};

FrameSource::FrameSource(FrameLayout layout, std::uint64_t budgetBytes)
    : layout_(std::move(layout)), budgetBytes_(std::min(budgetBytes, installedMemoryBytes() / 8)) {}

FrameSource::~FrameSource() {
    if (wasRead_) Kept::of(this, false);
}

void FrameSource::readUpTo(int frame, Kept& kept, Job& job) const {
    const auto room =
        static_cast<int>(std::clamp<std::uint64_t>(budgetBytes_ / layout_.frameBytes, 1, layout_.frameCount));
    std::unique_ptr<Cursor> cursor = std::move(kept.cursor);
    if (!cursor || cursor->doneBytes > layout_.frameBytes * frame) cursor = std::make_unique<Cursor>(layout_);
    const int first = std::max(frame - room + 1, static_cast<int>(cursor->doneBytes / layout_.frameBytes));
    cursor->skipTo(layout_.frameBytes * first, job);
    for (int next = first; next <= frame; ++next) {
        if (std::ssize(kept.frames) >= room)
            kept.frames.erase(kept.frames.rbegin()->first > frame ? std::prev(kept.frames.end()) : kept.frames.begin());
        Kept::Bytes bytes(new std::byte[layout_.frameBytes]);
        for (std::uint64_t at = 0; at < layout_.frameBytes; at += 16 << 20)
            cursor->take({bytes.get() + at, std::min<std::uint64_t>(16 << 20, layout_.frameBytes - at)}, job);
        if (next + 1 == layout_.frameCount) cursor->stream->verifyEnd();
        kept.frames[next] = bytes;
    }
    kept.cursor = std::move(cursor);
}

void FrameSource::readTurns(int frame, Kept& kept, Job& job) const {
    const auto room = static_cast<int>(
        std::clamp<std::uint64_t>(wasRead_ ? budgetBytes_ / layout_.frameBytes : 1, 1, layout_.frameCount));
    const int first = frame / room * room;
    kept.frames.clear();
    std::vector<Kept::Bytes> frames(std::min(room, layout_.frameCount - first));
    for (Kept::Bytes& bytes : frames) bytes = Kept::Bytes(new std::byte[layout_.frameBytes]);
    Cursor cursor(layout_);
    cursor.forEachPiece(layout_.runBytes, job, [&](std::uint64_t offset, std::span<const std::byte> piece) {
        const std::uint64_t run = offset / layout_.runBytes;
        const std::uint64_t index = run % layout_.frameCount - first;
        if (index < frames.size())
            std::ranges::copy(
                piece, frames[index].get() + run / layout_.frameCount * layout_.runBytes + offset % layout_.runBytes);
    });
    cursor.stream->verifyEnd();
    for (int index = 0; index < std::ssize(frames); ++index) kept.frames[first + index] = frames[index];
}

void FrameSource::withFrame(int frame, Job& job, const std::function<void(const Read&)>& use) {
    const bool takesTurns = layout_.frameCount > 1 && layout_.runBytes < layout_.frameBytes;
    if (!takesTurns && (layout_.frameCount == 1 || !wasRead_.exchange(true) || layout_.open()->canSeek())) {
        Cursor cursor(layout_);
        cursor.skipTo(layout_.frameBytes * frame, job);
        use([&](std::span<std::byte> into) { cursor.take(into, job); });
        return cursor.stream->verifyEnd();
    }
    const std::shared_ptr<Kept> kept = wasRead_ ? Kept::of(this, true) : std::make_shared<Kept>();
    std::unique_lock lock(kept->mutex, std::defer_lock);
    job.beginStage("Unpacking frames", 0);
    while (!lock.try_lock_for(std::chrono::milliseconds(20))) job.throwIfCancelled();
    if (!kept->frames.contains(frame))
        (this->*(takesTurns ? &FrameSource::readTurns : &FrameSource::readUpTo))(frame, *kept, job);
    const Kept::Bytes bytes = kept->frames.at(frame);
    wasRead_ = true;
    lock.unlock();
    const std::byte* next = bytes.get();
    use([&](std::span<std::byte> into) {
        std::copy_n(std::exchange(next, next + into.size()), into.size(), into.data());
    });
}

}  // namespace trivox
