#include "io/formats/formats.h"

#include <array>

#include "io/byte_stream.h"
#include "io/stream_adapters.h"

namespace trivox {

// NOLINTNEXTLINE(readability-redundant-declaration): it only looks so when a folder is linted as one text
extern const VolumeFormat kNrrdFormat, kVtkFormat, kMincFormat, kMetaImageFormat, kNiftiFormat, kMrcFormat;

const VolumeFormat* formatOf(const Path& path, const std::string& head) {
    constexpr std::size_t kUnpackedBytes = 2048;
    const std::string unpacked = looksLikeGzip(head) ? openDeflated(path)->readText(kUnpackedBytes) : head;
    // Those with a weak signature come last.
    for (const VolumeFormat* format :
         {&kNrrdFormat, &kVtkFormat, &kMincFormat, &kMetaImageFormat, &kNiftiFormat, &kMrcFormat}) {
        if (format->looksLike(format->mayBeGzipped ? unpacked : head)) return format;
    }
    return nullptr;
}

}  // namespace trivox
