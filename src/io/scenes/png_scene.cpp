#include "io/scenes/png_scene.h"

#include <zlib.h>

#include "core/files.h"
#include "io/samples.h"
#include "io/scenes/packing.h"
#include "io/scenes/scene_file.h"

namespace trivox {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kSignature = "\x89PNG\r\n\x1A\n";
/// The type, the keyword with its end, the flag and the method of compression, and two empty names.
constexpr std::string_view kChunkStart = "iTXttrivox-scene\0\1\0\0\0"sv;
constexpr std::size_t kEndOfHeader = 33;

std::string bigEndian(std::uint64_t number) {
    return {static_cast<char>(number >> 24), static_cast<char>(number >> 16), static_cast<char>(number >> 8),
            static_cast<char>(number)};
}

/// `chunk` begins with its type.
std::string withChunk(std::string png, const std::string& chunk) {
    return png.insert(kEndOfHeader,
                      bigEndian(chunk.size() - 4) + chunk +
                          bigEndian(crc32_z(0, reinterpret_cast<const Bytef*>(chunk.data()), chunk.size())));
}

}  // namespace

std::string withResolution(std::string png, int dotsPerInch) {
    const std::string perMetre = bigEndian(std::lround(dotsPerInch / 0.0254));
    return withChunk(std::move(png), "pHYs" + perMetre + perMetre + '\1');
}

std::string withEmbeddedScene(std::string png, std::string_view sceneText) {
    return withChunk(std::move(png), std::string(kChunkStart) + deflated(sceneText));
}

std::optional<std::string> embeddedSceneOf(const Path& path) {
    if (std::error_code ignored; extensionOf(path) != ".png" || !std::filesystem::is_regular_file(path, ignored))
        return std::nullopt;
    const InputFile file(path);
    if (file.textAt(0, kSignature.size()) != kSignature) return std::nullopt;
    for (std::uint64_t offset = kSignature.size(); offset + 12 <= file.size();) {
        const std::string head = file.textAt(offset, 4 + kChunkStart.size());
        const std::uint64_t length = loadSample<std::uint32_t>(head.data(), std::endian::big);
        if (head.ends_with(kChunkStart) && length + 4 >= kChunkStart.size()) {
            auto text = inflated(file.textAt(offset + head.size(), length + 4 - kChunkStart.size()), kMaxSceneBytes);
            if (!text) throw FileError(path, "the scene in the picture is damaged", kCopyAgain);
            return text;
        }
        offset += 12 + length;
    }
    return std::nullopt;
}

}  // namespace trivox
