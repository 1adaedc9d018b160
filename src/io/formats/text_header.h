#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/files.h"

namespace trivox {

/// Split at blanks and tabs.
std::vector<std::string> wordsOf(std::string_view text);

/// Reads the text at the start of a file line by line, whatever its line ends and byte-order mark. Throws FileError.
class HeaderLines {
public:
    static constexpr std::uint64_t kMaxHeaderBytes = 16 << 20;

    explicit HeaderLines(const Path& path);

    /// Trimmed; nothing at the end of the file.
    std::optional<std::string> next();
    /// Of the byte after the last line that was read.
    std::uint64_t offset() const { return offset_; }

private:
    InputFile file_;
    std::string text_;
    std::uint64_t offset_ = 0;
};

/// A header's values by name. Names match whatever their case and blanks. Getters throw FileError naming the field.
class HeaderFields {
public:
    explicit HeaderFields(Path path) : path_(std::move(path)) {}

    const Path& path() const { return path_; }
    /// Refuses a second, different value.
    void set(std::string_view name, std::string_view value);
    bool has(std::string_view name) const;
    /// Of several spellings, the first that is there; else the first.
    const char* anyOf(std::initializer_list<const char*> names) const;

    std::string text(std::string_view name) const;
    /// In lower case, with single blanks.
    std::string word(std::string_view name, const std::string& otherwise = "") const;
    /// Exactly `count` of them, which may be NaN when `allowsNan`. Empty when the field is absent.
    std::vector<double> numbers(std::string_view name, std::size_t count, bool allowsNan = false) const;
    /// The field must be there.
    std::vector<std::int64_t> integers(std::string_view name, std::size_t count) const;
    std::int64_t integer(std::string_view name, std::int64_t otherwise) const;

    [[noreturn]] void fail(std::string_view name, const std::string& problem) const;

private:
    Path path_;
    std::map<std::string, std::string> values_;
};

/// A file that a header names, beside the header unless the name is absolute.
Path dataFileOf(const Path& header, std::string name);

/// The files of "slice%03d.raw 1 93 1"; nothing when `words` are not such a pattern. `count` is the most that are
/// wanted.
std::optional<std::vector<Path>> numberedDataFiles(const Path& header, const std::vector<std::string>& words,
                                                   std::uint64_t count);

}  // namespace trivox
