#pragma once

#include <nlohmann/json.hpp>

#include "core/error.h"
#include "core/space.h"

namespace trivox {

using Json = nlohmann::ordered_json;

/// A value inside a JSON file. Whatever is wrong with it becomes a FileError that names the place.
class JsonNode {
public:
    JsonNode(const Json& value, const Path& file, std::string place)
        : value_(value), file_(file), place_(std::move(place)) {}

    bool has(const char* key) const { return value_.is_object() && value_.contains(key) && !value_[key].is_null(); }
    JsonNode operator[](const char* key) const;
    std::vector<JsonNode> items() const;
    /// None when there is no such key.
    std::vector<JsonNode> itemsOf(const char* key, std::size_t most) const;
    const Json& json() const { return value_; }
    bool isObject() const { return value_.is_object(); }
    bool isList() const { return value_.is_array(); }

    double number(double lowest = -1e30, double highest = 1e30) const;
    double numberOr(const char* key, double otherwise, double lowest = -1e30, double highest = 1e30) const {
        return has(key) ? (*this)[key].number(lowest, highest) : otherwise;
    }
    Vec3 triple(double lowest = -1e30, double highest = 1e30) const;
    bool flag() const;
    /// As it stands in the file; pass it through `printable` before showing it.
    std::string text() const;
    /// The index of the text among `names`, in any letter case.
    std::size_t choice(const std::vector<std::string_view>& names) const;
    template <class Enum, std::size_t kCount>
    Enum choiceOr(const char* key, const std::array<std::string_view, kCount>& names, Enum otherwise) const {
        return has(key) ? static_cast<Enum>((*this)[key].choice({names.begin(), names.end()})) : otherwise;
    }

    [[noreturn]] void fail(const std::string& problem) const;

private:
    const Json& value_;
    const Path& file_;
    std::string place_;
};

/// A parsed file whose "format" and "version" have been checked. Throws FileError.
class JsonDocument {
public:
    JsonDocument(std::string_view text, Path file, std::string_view format, int newestVersion);

    JsonNode root() const { return {value_, file_, ""}; }
    int version() const { return static_cast<int>(root()["version"].number(1)); }
    /// Puts what a converter makes of an older version in its place.
    void convert(Json (*converter)(const JsonNode& root)) { value_ = converter(root()); }

private:
    Path file_;
    Json value_;
};

inline constexpr int kMaxNesting = 32;
inline constexpr std::size_t kMaxKeysPerObject = 2000;

/// Another program's JSON, in which a comma may stand before a closing bracket. Throws FileError.
Json parseForeignJson(std::string_view text, const Path& file);
/// Throws FileError.
void refuseUtf16(std::string_view text, const Path& file);

/// "line 3, column 14"
std::string placeOfByte(std::string_view text, std::size_t offset);

/// Indented, with a final line end. Text that is not UTF-8 is replaced, not refused.
std::string jsonText(const Json& value);

}  // namespace trivox
