#pragma once

#include <functional>
#include <vector>

#include "io/byte_stream.h"
#include "io/samples.h"

namespace trivox {

ByteStreamPtr openBzip2(const Path& path, std::uint64_t offset);

/// Turns numbers between blanks or commas into samples of `type`, in this machine's byte order.
ByteStreamPtr parsedNumbers(ByteStreamPtr text, SampleType type);
/// Turns pairs of hexadecimal digits into bytes.
ByteStreamPtr parsedHex(ByteStreamPtr text);

/// `bytesPerFile` from each file, one after the other. Throws FileError for a file that has fewer.
ByteStreamPtr concatenated(std::vector<Path> files, std::uint64_t bytesPerFile,
                           std::function<ByteStreamPtr(const Path&)> open);

}  // namespace trivox
