#include "io/formats/netcdf_size.h"

#include <vector>

#include "io/samples.h"

namespace trivox {
namespace {

/// The header is big-endian words. Names and values are padded to whole ones, and a list is a tag and a count.
class NetcdfWords {
public:
    explicit NetcdfWords(std::string_view bytes) : rest_(bytes) {}

    bool isGood() const { return isGood_; }
    std::uint64_t next() {
        const std::string_view word = rest_.substr(0, 4);
        skip(4);
        return isGood_ ? loadSample<std::uint32_t>(word.data(), std::endian::big) : 0;
    }
    void skip(std::uint64_t bytes) {
        bytes = (bytes + 3) / 4 * 4;
        isGood_ = isGood_ && bytes <= rest_.size();
        if (isGood_) rest_.remove_prefix(bytes);
    }
    std::uint64_t listLength() {
        next();
        return next();
    }
    void skipAttributes() {
        for (std::uint64_t count = listLength(); count > 0 && isGood_; --count) {
            skip(next());
            const std::uint64_t type = std::min<std::uint64_t>(next(), 6);
            skip(next() * std::array{0, 1, 1, 2, 4, 4, 8}[type]);
        }
    }

private:
    std::string_view rest_;
    bool isGood_ = true;
};

}  // namespace

std::optional<std::uint64_t> netcdfFileBytes(std::string_view head) {
    NetcdfWords words(head);
    const bool hasLongOffsets = (words.next() & 255) == 2;
    const std::uint64_t records = words.next();
    std::vector<std::uint64_t> lengths;
    for (std::uint64_t count = words.listLength(); count > 0 && words.isGood(); --count) {
        words.skip(words.next());
        lengths.push_back(words.next());
    }
    words.skipAttributes();

    std::uint64_t end = 0;
    for (std::uint64_t count = words.listLength(); count > 0 && words.isGood(); --count) {
        words.skip(words.next());
        bool isPerRecord = false;
        for (std::uint64_t rank = words.next(); rank > 0 && words.isGood(); --rank) {
            const std::uint64_t dimension = words.next();
            isPerRecord = isPerRecord || (dimension < lengths.size() && lengths[dimension] == 0);
        }
        words.skipAttributes();
        words.next();
        // The stated size is padded, and the file need not be.
        const std::uint64_t bytes = std::max<std::uint64_t>(words.next(), 3) - 3;
        const std::uint64_t high = hasLongOffsets ? words.next() << 32 : 0;
        end = std::max(end, (high | words.next()) + bytes * (isPerRecord ? records : 1));
    }
    return words.isGood() ? std::optional(end) : std::nullopt;
}

}  // namespace trivox
