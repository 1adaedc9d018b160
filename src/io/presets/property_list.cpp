#include <fmt/core.h>

#include <bit>
#include <pugixml.hpp>

#include "core/text.h"
#include "io/presets/programs.h"

// NOLINTBEGIN(misc-no-recursion): kMaxNesting bounds it.
namespace trivox {
namespace {

Json jsonOfElement(const pugi::xml_node& node, int depth, std::string_view text, const Path& file) {
    const std::string_view kind = node.name();
    const auto fault = [&](const std::string& problem) {
        return FileError(file,
                         fmt::format("<{}> at {} {}", printable(kind), placeOfByte(text, node.offset_debug()), problem),
                         kCorrectIt);
    };
    if (depth > kMaxNesting) throw fault(fmt::format("nests deeper than {}", kMaxNesting));
    if (kind == "string") return node.child_value();
    if (kind == "true" || kind == "false") return kind == "true" ? 1 : 0;
    if (kind == "real" || kind == "integer") {
        const auto number = parseNumber(trimmed(node.child_value()));
        if (!number) throw fault("must hold a number");
        return *number;
    }
    if (kind != "array" && kind != "dict") return nullptr;
    Json value = kind == "array" ? Json::array() : Json::object();
    for (pugi::xml_node child = node.first_child(); !child.empty(); child = child.next_sibling()) {
        if (kind == "array") {
            value.push_back(jsonOfElement(child, depth + 1, text, file));
            continue;
        }
        if (child.name() != std::string_view("key") || child.next_sibling().empty())
            throw fault("must hold pairs of <key> and value");
        if (value.size() == kMaxKeysPerObject) throw fault(fmt::format("has more than {} keys", kMaxKeysPerObject));
        const std::string key = child.child_value();
        child = child.next_sibling();
        value[key] = jsonOfElement(child, depth + 1, text, file);
    }
    return value;
}

/// A table of numbered objects that refer to each other. The last 32 bytes say where it is.
class BinaryPlist {
public:
    BinaryPlist(std::string_view bytes, const Path& file) : bytes_(bytes), file_(file) {
        const std::uint64_t trailer = bytes.size() - 32;
        if (bytes.size() < 40) fail(bytes.size(), "is cut short");
        offsetBytes_ = wordAt(trailer + 6, 1);
        referenceBytes_ = wordAt(trailer + 7, 1);
        objectCount_ = std::min<std::uint64_t>(wordAt(trailer + 8, 8), bytes.size());
        top_ = wordAt(trailer + 16, 8);
        table_ = wordAt(trailer + 24, 8);
    }

    Json root() { return objectOf(top_, 0); }

private:
    enum Kind { Simple, Integer, Real, Ascii = 5, Utf16, Array = 10, Dictionary = 13 };

    [[noreturn]] void fail(std::uint64_t at, const char* problem) const {
        throw FileError(file_, fmt::format("the property list {} at byte {}", problem, at), kCopyAgain);
    }

    std::uint64_t wordAt(std::uint64_t at, std::uint64_t size) const {
        if (size == 0 || size > 8 || at > bytes_.size() || size > bytes_.size() - at) fail(at, "is damaged");
        std::uint64_t word = 0;
        for (const char byte : bytes_.substr(at, size)) word = word << 8 | static_cast<unsigned char>(byte);
        return word;
    }

    /// Objects may be used many times over, so the file's size is no bound on what they add up to.
    void spend(std::uint64_t at, std::uint64_t units) {
        if (units > budget_) fail(at, "grows past 2,000,000 entries");
        budget_ -= units;
    }

    Json objectOf(std::uint64_t number, int depth) {
        if (number >= objectCount_ || depth > kMaxNesting) fail(table_, "has a broken or circular reference");
        std::uint64_t at = wordAt(table_ + number * offsetBytes_, offsetBytes_);
        const std::uint64_t marker = wordAt(at++, 1);
        const std::uint64_t kind = marker >> 4;
        std::uint64_t count = marker & 15;
        if (kind == Simple) return count == 9 ? 1 : 0;
        if (kind == Integer) return static_cast<std::int64_t>(wordAt(at, 1U << count));
        if (kind == Real) {
            const std::uint64_t bits = wordAt(at, 1U << count);
            const double real =
                count == 2 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits)) : std::bit_cast<double>(bits);
            return std::isfinite(real) ? Json(real) : Json();
        }
        if (kind != Ascii && kind != Utf16 && kind != Array && kind != Dictionary) return nullptr;
        if (count == 15) {
            const std::uint64_t size = 1U << (wordAt(at, 1) & 15);
            count = wordAt(at + 1, size);
            at += 1 + size;
        }
        spend(at, count);
        if (kind == Ascii || kind == Utf16) return textAt(at, count, kind == Ascii ? 1 : 2);
        if (kind == Dictionary && count > kMaxKeysPerObject) fail(at, "has too many keys");
        const auto member = [&](std::uint64_t index) {
            return objectOf(wordAt(at + index * referenceBytes_, referenceBytes_), depth + 1);
        };
        Json value = kind == Array ? Json::array() : Json::object();
        for (std::uint64_t index = 0; index < count; ++index) {
            Json first = member(index);
            if (kind == Dictionary && !first.is_string()) fail(at, "has a key that is no text");
            kind == Array ? value.push_back(std::move(first))
                          : void(value[first.get<std::string>()] = member(count + index));
        }
        return value;
    }

    std::string textAt(std::uint64_t at, std::uint64_t count, std::uint64_t unitBytes) const {
        std::wstring units;
        for (std::uint64_t index = 0; index < count; ++index) {
            const auto unit = static_cast<wchar_t>(wordAt(at + index * unitBytes, unitBytes));
            const bool endsPair = (unit & 0xFC00) == 0xDC00 && !units.empty() && (units.back() & 0x1FFC00) == 0xD800;
            endsPair ? void(units.back() = 0x10000 + ((units.back() & 1023) << 10) + (unit & 1023))
                     : units.push_back(unit);
        }
        return pugi::as_utf8(units);
    }

    std::string_view bytes_;
    const Path& file_;
    std::uint64_t offsetBytes_, referenceBytes_, objectCount_, top_, table_;
    std::uint64_t budget_ = 2'000'000;
};

}  // namespace

Json jsonOfXmlPlist(const pugi::xml_node& root, std::string_view text, const Path& file) {
    return jsonOfElement(root.first_child(), 0, text, file);
}

Json jsonOfBinaryPlist(std::string_view bytes, const Path& file) {
    return BinaryPlist(bytes, file).root();
}

}  // namespace trivox
// NOLINTEND(misc-no-recursion)
