#pragma once

#include <zlib.h>

#include "core/files.h"
#include "io/formats/formats.h"

namespace trivox {

/// A NIfTI or NRRD file, by its name, that is being written. It appears on `commit`. Throws FileError.
class VoxelFile {
public:
    VoxelFile(const Path& path, const VolumeLayout& layout);
    ~VoxelFile() { deflateEnd(&zlib_); }
    VoxelFile(const VoxelFile&) = delete;
    VoxelFile& operator=(const VoxelFile&) = delete;

    void write(std::string bytes, int flush = Z_NO_FLUSH);
    void commit();

private:
    void startPacking();

    OutputFile file_;
    z_stream zlib_{};
    std::string chunk_;
};

}  // namespace trivox
