#pragma once

#include <functional>
#include <optional>
#include <span>

#include "core/window.h"
#include "io/json_document.h"

namespace trivox {

/// One JSON object, which is being either written or read. A function that lists a type's fields on it so does both,
/// and the two cannot drift apart. In reading, a missing key leaves its field as it is, and a bad value throws
/// FileError.
class Fields {
public:
    using Listing = std::function<void(Fields&)>;

    explicit Fields(Json& written) : written_(&written) { written = written.is_null() ? Json::object() : written; }
    explicit Fields(const JsonNode& read) : read_(&read) {}

    bool isReading() const { return read_ != nullptr; }
    /// In reading, whether the key is there; in writing, `isWanted`.
    bool holds(const char* key, bool isWanted) const { return isReading() ? read_->has(key) : isWanted; }
    /// In reading, fails unless `holds`.
    void require(bool holds, const std::string& problem) const;

    void number(const char* key, double& value, double lowest = -1e30, double highest = 1e30);
    void number(const char* key, std::optional<double>& value, double lowest, double highest);
    void numbers(const char* key, std::span<double> values, double lowest = -1e30, double highest = 1e30);
    template <class Integer>
    void whole(const char* key, Integer& value, double lowest, double highest) {
        auto number = static_cast<double>(value);
        this->number(key, number, lowest, highest);
        value = static_cast<Integer>(number);
    }
    void flag(const char* key, bool& value);
    /// What is read is made printable, and cut to `mostBytes`.
    void text(const char* key, std::string& value, std::size_t mostBytes = 1000);
    void rawText(const char* key, std::string& value);
    void texts(const char* key, std::vector<std::string>& values, std::size_t most);
    /// Bytes that are not UTF-8, and the % sign, stand as %XX.
    void path(const char* key, Path& value);
    void paths(const char* key, std::vector<Path>& values, std::size_t most);
    template <class Enum, class Names>
    void choice(const char* key, Enum& value, const Names& names) {
        value = static_cast<Enum>(chosen(key, static_cast<std::size_t>(value), {names.begin(), names.end()}));
    }

    void vector(const char* key, Vec3& value, double lowest = -1e13, double highest = 1e13);
    void colour(const char* key, Vec3& value) { vector(key, value, 0, 1); }
    void direction(const char* key, Vec3& value);
    void point(const char* key, PatientPoint& value);
    void points(const char* key, std::vector<PatientPoint>& values, std::size_t most);
    void window(const char* key, Window& value);

    void object(const char* key, const Listing& listing);
    template <class T, class Describe>
    void optional(const char* key, std::optional<T>& value, const Describe& describe) {
        if (!holds(key, value.has_value())) return value.reset();
        if (!value) value.emplace();
        object(key, [&](Fields& fields) { describe(fields, *value); });
    }
    /// In reading, a missing list is empty.
    template <class T, class Describe>
    void list(const char* key, std::vector<T>& values, std::size_t most, const Describe& describe) {
        if (isReading()) values.clear();
        items(key, values.size(), most, [&](Fields& fields, std::size_t index) {
            describe(fields, isReading() ? values.emplace_back() : values[index]);
        });
    }
    /// `count` is for writing.
    void items(const char* key, std::size_t count, std::size_t most,
               const std::function<void(Fields&, std::size_t)>& listing);

private:
    std::size_t chosen(const char* key, std::size_t index, const std::vector<std::string_view>& names);

    Json* written_ = nullptr;
    const JsonNode* read_ = nullptr;
};

// A file of the user's own, such as the settings. Both throw FileError.
/// Does nothing when there is no such file.
void readFieldsFile(const Path& path, std::string_view format, int version, std::size_t mostBytes,
                    const Fields::Listing& listing, Json (*fromVersion1)(const JsonNode&) = nullptr);
/// For its owner alone.
void writeFieldsFile(const Path& path, std::string_view format, int version, const Fields::Listing& listing);

}  // namespace trivox
