#include "io/panorama_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>
#include <utility>

#include "core/files.h"
#include "core/text.h"

namespace trivox {
namespace {

constexpr const char* kRemedy = "Save it as a Radiance .hdr panorama, twice as wide as high.";

class RadianceReader {
public:
    RadianceReader(std::string_view bytes, const Path& file) : rest_(bytes), file_(file) { readHeader(); }

    /// Texels as Panorama has them.
    void readRow(std::vector<std::uint32_t>& row) {
        row.assign(size.width, 0);
        const std::string mark{2, 2, static_cast<char>(size.width >> 8), static_cast<char>(size.width)};
        if (size.width < 8 || size.width > 32767 || !rest_.starts_with(mark)) return readTexels(row);
        rest_.remove_prefix(mark.size());
        for (int shift = 0; shift < 32; shift += 8) {
            for (std::size_t x = 0; x < row.size();) {
                const std::uint32_t code = byte();
                const std::size_t end = x + (code > 128 ? code - 128 : code);
                if (code == 0 || end > row.size()) fail("a row of the picture is damaged");
                const std::uint32_t repeated = code > 128 ? byte() : 0;
                for (; x < end; ++x) row[x] |= (code > 128 ? repeated : byte()) << shift;
            }
        }
    }

    PixelSize size;
    bool isBottomUp = false;
    bool isRightToLeft = false;

private:
    [[noreturn]] void fail(const std::string& cause) const { throw FileError(file_, cause, kRemedy); }

    std::uint32_t byte() {
        if (rest_.empty()) fail("the picture is cut short");
        const auto first = static_cast<unsigned char>(rest_[0]);
        rest_.remove_prefix(1);
        return first;
    }

    std::string_view line() {
        constexpr std::size_t kLongestLine = 65536;
        const std::size_t end = rest_.substr(0, kLongestLine).find('\n');
        if (end == std::string_view::npos) fail("its header does not end");
        return trimmed(std::exchange(rest_, rest_.substr(end + 1)).substr(0, end));
    }

    void readHeader() {
        if (!rest_.starts_with("#?")) fail("it is not a Radiance picture");
        for (std::string_view text = line(); !text.empty(); text = line()) {
            if (text.starts_with("FORMAT=") && trimmed(text.substr(7)) != "32-bit_rle_rgbe")
                fail("its colours are not RGB");
        }
        std::istringstream words{std::string(line())};
        std::string down;
        std::string across;
        words >> down >> size.height >> across >> size.width;
        if (!words || (down != "-Y" && down != "+Y") || (across != "+X" && across != "-X") || size.isEmpty())
            fail("its size is missing, or it is stored by columns");
        isBottomUp = down == "+Y";
        isRightToLeft = across == "-X";
        if (size.width > kMaxPanoramaWidth) fail(fmt::format("it is more than {} pixels wide", kMaxPanoramaWidth));
        if (std::abs(size.vec().x / size.vec().y - 2) > 0.1)
            fail(fmt::format("at {} × {} pixels it is no whole panorama", size.width, size.height));
    }

    /// Plain ones, and the older runs: a texel of 1, 1, 1 holds a digit of how often the one before repeats.
    void readTexels(std::vector<std::uint32_t>& row) {
        int countShift = 0;
        for (std::size_t x = 0; x < row.size();) {
            std::uint32_t texel = 0;
            for (int shift = 0; shift < 32; shift += 8) texel |= byte() << shift;
            const bool isRun = (texel & 0xFFFFFF) == 0x010101;
            const std::size_t count = isRun ? std::size_t{texel >> 24} << countShift : 1;
            if ((isRun && (x == 0 || countShift > 16)) || count > row.size() - x)
                fail("a row of the picture is damaged");
            std::fill_n(&row[x], count, isRun ? row[x - 1] : texel);
            x += count;
            countShift = isRun ? countShift + 8 : 0;
        }
    }

    std::string_view rest_;
    const Path& file_;
};

}  // namespace

Panorama parsePanorama(std::string_view bytes, const Path& file, Job& job) {
    RadianceReader reader(bytes, file);
    const glm::ivec2 given(reader.size.vec());
    const glm::ivec2 wanted(Panorama::kSize.vec());
    const glm::ivec2 bins = glm::min(given, wanted);
    std::vector<glm::dvec4> sums(static_cast<std::size_t>(bins.x) * bins.y);
    std::vector<std::uint32_t> row;
    job.beginStage("Reading the panorama", given.y);
    for (int y = 0; y < given.y; ++y, job.advance()) {
        reader.readRow(row);
        if (reader.isRightToLeft) std::ranges::reverse(row);
        const int first = (reader.isBottomUp ? given.y - 1 - y : y) * bins.y / given.y * bins.x;
        for (int x = 0; x < given.x; ++x)
            sums[first + x * bins.x / given.x] += glm::dvec4(Panorama::radianceOf(row[x]), 1);
    }
    Panorama panorama;
    for (int index = 0; index < wanted.x * wanted.y; ++index) {
        const glm::ivec2 bin = glm::ivec2(index % wanted.x, index / wanted.x) * bins / wanted;
        const glm::dvec4& sum = sums[bin.y * bins.x + bin.x];
        panorama.texels.push_back(Panorama::texelOf(Colour(sum) / sum.a));
    }
    if (std::ranges::max(panorama.texels) == 0)
        throw FileError(file, "the panorama is black", "Choose one that gives light.");
    return panorama;
}

Panorama readPanorama(const Path& path, Job& job) {
    return parsePanorama(readWholeFile(path, kMaxPanoramaFileBytes), path, job);
}

}  // namespace trivox
