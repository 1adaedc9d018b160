#include "io/voxel_file.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <zlib.h>

namespace trivox {
namespace {

constexpr std::size_t kPieceBytes = 1 << 20;
constexpr std::string_view kGzipHeader{"\x1F\x8B\x08\0\0\0\0\0\0\x03", 10};

}  // namespace

VoxelFile::VoxelFile(const Path& path, const VolumeLayout& layout)
    : file_(path),
      size_(layout.grid.size),
      rowBytes_(size_.x * bytesPerSample(layout.type) * (layout.isColour ? 3 : layout.layerCount)) {
    const bool isNrrd = extensionOf(path) == ".nrrd";
    if (isNrrd) file_.write(nrrdHeader(layout));
    isPacked_ = isNrrd || extensionOf(path) == ".gz";
    if (isPacked_) file_.write(kGzipHeader);
    if (!isNrrd) append(pieceOf(niftiHeader(layout)));
}

VoxelFile::Piece VoxelFile::pieceOf(std::string bytes, bool isLast) const {
    if (!isPacked_) return {std::move(bytes)};
    auto* plain = reinterpret_cast<std::uint8_t*>(bytes.data());
    Piece piece{std::string(compressBound(bytes.size()) + 1024, '\0'), crc32_gzip_refl(0, plain, bytes.size()),
                bytes.size()};
    const auto deflater = std::make_unique<isal_zstream>();
    // Little room makes short blocks, whose codes fit air or tissue better than one code fits both.
    const auto tables = std::make_unique_for_overwrite<std::uint8_t[]>(ISAL_DEF_LVL2_SMALL);
    isal_deflate_stateless_init(deflater.get());
    deflater->level = 2;
    deflater->level_buf = tables.get();
    deflater->level_buf_size = ISAL_DEF_LVL2_SMALL;
    deflater->flush = isLast ? NO_FLUSH : FULL_FLUSH;
    deflater->end_of_stream = isLast ? 1 : 0;
    deflater->next_in = plain;
    deflater->avail_in = bytes.size();
    deflater->next_out = reinterpret_cast<std::uint8_t*>(piece.bytes.data());
    deflater->avail_out = piece.bytes.size();
    if (isal_deflate_stateless(deflater.get()) != COMP_OK) throw std::bad_alloc();
    piece.bytes.resize(deflater->total_out);
    return piece;
}

void VoxelFile::append(const Piece& piece) {
    file_.write(piece.bytes);
    checksum_ = crc32_combine(checksum_, piece.checksum, static_cast<z_off_t>(piece.plainBytes));
    plainBytes_ += piece.plainBytes;
}

void VoxelFile::writeFrame(const RowWriter& fill, Job& job) {
    const std::int64_t allRows = std::int64_t{size_.y} * size_.z;
    const auto rowsEach = static_cast<std::int64_t>(std::max<std::size_t>(kPieceBytes / rowBytes_, 1));
    const auto count = static_cast<int>((allRows + rowsEach - 1) / rowsEach);
    job.beginStage("Writing voxels", count);
    parallelInOrder(count, [&](int index) -> std::function<void()> {
        const std::int64_t first = index * rowsEach;
        const std::int64_t end = std::min(first + rowsEach, allRows);
        std::string bytes((end - first) * rowBytes_, '\0');
        for (std::int64_t row = first; row < end;) {
            const auto j = static_cast<int>(row % size_.y);
            const auto rows = static_cast<int>(std::min<std::int64_t>(size_.y - j, end - row));
            fill(static_cast<int>(row / size_.y), j, j + rows,
                 reinterpret_cast<std::byte*>(&bytes[(row - first) * rowBytes_]));
            row += rows;
        }
        return [&, index, piece = std::make_shared<Piece>(pieceOf(std::move(bytes)))] {
            append(*piece);
            if (index % 8 == 7) file_.startFlushing();
            job.advance();
        };
    });
}

void VoxelFile::commit() {
    if (isPacked_) {
        std::string end = pieceOf("", true).bytes;
        for (const std::uint64_t word : {std::uint64_t{checksum_}, plainBytes_}) {
            for (int shift = 0; shift < 32; shift += 8) end += static_cast<char>(word >> shift);
        }
        file_.write(end);
    }
    file_.flushToDisk();
    file_.commit();
}

}  // namespace trivox
