#include "io/voxel_file.h"

namespace trivox {

VoxelFile::VoxelFile(const Path& path, const VolumeLayout& layout) : file_(path) {
    const bool isNrrd = extensionOf(path) == ".nrrd";
    if (extensionOf(path) == ".gz") startPacking();
    write(isNrrd ? nrrdHeader(layout) : niftiHeader(layout));
    if (isNrrd) startPacking();
}

void VoxelFile::startPacking() {
    constexpr int kGzipWrapper = 16;
    if (deflateInit2(&zlib_, 3, Z_DEFLATED, MAX_WBITS + kGzipWrapper, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        throw std::bad_alloc();
    chunk_.resize(1 << 18);
}

void VoxelFile::write(std::string bytes, int flush) {
    if (chunk_.empty()) return file_.write(bytes);
    zlib_.next_in = reinterpret_cast<Bytef*>(bytes.data());
    zlib_.avail_in = bytes.size();
    do {
        zlib_.next_out = reinterpret_cast<Bytef*>(chunk_.data());
        zlib_.avail_out = chunk_.size();
        deflate(&zlib_, flush);
        file_.write(std::string_view(chunk_).substr(0, chunk_.size() - zlib_.avail_out));
    } while (zlib_.avail_out == 0);
}

void VoxelFile::commit() {
    write("", Z_FINISH);
    file_.flushToDisk();
    file_.commit();
}

}  // namespace trivox
