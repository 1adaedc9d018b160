#pragma once

#include "core/files.h"
#include "core/job.h"
#include "io/formats/formats.h"

namespace trivox {

/// A NIfTI or NRRD file, by its name, that is being written. It appears on `commit`. Throws FileError.
class VoxelFile {
public:
    VoxelFile(const Path& path, const VolumeLayout& layout);

    /// The voxels of one frame. `fill` gets some rows of a slice, and zeros for their samples. It is called on all
    /// cores.
    using RowWriter = std::function<void(int k, int firstRow, int endRow, std::byte* samples)>;
    void writeFrame(const RowWriter& fill, Job& job);
    void commit();

private:
    /// Deflated by itself and ended on a byte, so that such pieces make one stream, which every reader knows.
    struct Piece {
        std::string bytes;
        std::uint32_t checksum = 0;
        std::size_t plainBytes = 0;
    };

    Piece pieceOf(std::string bytes, bool isLast = false) const;
    void append(const Piece& piece);

    OutputFile file_;
    Index3 size_;
    std::size_t rowBytes_;
    bool isPacked_ = false;
    std::uint32_t checksum_ = 0;
    std::uint64_t plainBytes_ = 0;
};

}  // namespace trivox
