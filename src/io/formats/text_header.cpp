#include "io/formats/text_header.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "io/scan.h"
#include "scene/measurement/measurements.h"

namespace trivox {
namespace {

constexpr const char* kCorrectTheHeader = "Correct the header, or export the file again.";

std::string keyOf(std::string_view name) {
    std::string key = lowerCase(name);
    std::erase_if(key, [](char c) { return c == ' ' || c == '\t'; });
    return key;
}

std::optional<std::int64_t> wholeNumber(std::string_view text) {
    const auto number = parseNumber(text);
    if (!number || *number != std::floor(*number) || std::abs(*number) > 1e15) return std::nullopt;
    return static_cast<std::int64_t>(*number);
}

}  // namespace

std::vector<std::string> wordsOf(std::string_view text) {
    std::vector<std::string> words;
    for (text = trimmed(text); !text.empty(); text = trimmed(text.substr(words.back().size())))
        words.emplace_back(text.substr(0, text.find_first_of(" \t")));
    return words;
}

HeaderLines::HeaderLines(const Path& path) : file_(path), text_(file_.textAt(0, 4096)) {
    offset_ = text_.size() - withoutByteOrderMark(text_).size();
}

std::optional<std::string> HeaderLines::next() {
    if (offset_ >= file_.size()) return std::nullopt;
    // A lone CR ends a line only in a file that starts that way: after LF, binary data may begin with either.
    const std::size_t firstEnd = text_.find_first_of("\r\n");
    const char lineEnd = firstEnd != std::string::npos && text_[firstEnd] == '\r' &&
                                 text_.substr(firstEnd, 3).find('\n') == std::string::npos
                             ? '\r'
                             : '\n';
    std::size_t end = text_.find(lineEnd, offset_);
    while (end == std::string::npos && text_.size() < file_.size()) {
        if (text_.size() >= kMaxHeaderBytes)
            throw FileError(file_.path(), fmt::format("the header is longer than {} MB", kMaxHeaderBytes >> 20),
                            kCorrectTheHeader);
        const std::string more = file_.textAt(text_.size(), text_.size());
        if (more.empty()) break;
        text_ += more;
        end = text_.find(lineEnd, offset_);
    }
    if (offset_ >= text_.size()) return std::nullopt;
    end = std::min(end, text_.size());
    const std::string line(trimmed(std::string_view(text_).substr(offset_, end - offset_)));
    offset_ = std::min(end + 1, text_.size());
    return line;
}

void HeaderFields::set(std::string_view name, std::string_view value) {
    const auto [entry, isNew] = values_.try_emplace(keyOf(name), trimmed(value));
    if (!isNew && entry->second != trimmed(value)) fail(name.substr(0, 40), "stands twice, with different values");
}

bool HeaderFields::has(std::string_view name) const {
    return values_.contains(keyOf(name));
}

const char* HeaderFields::anyOf(std::initializer_list<const char*> names) const {
    const auto* found = std::ranges::find_if(names, [&](const char* name) { return has(name); });
    return found == names.end() ? *names.begin() : *found;
}

std::string HeaderFields::text(std::string_view name) const {
    if (!has(name)) fail(name, "is missing");
    return values_.at(keyOf(name));
}

std::string HeaderFields::word(std::string_view name, const std::string& otherwise) const {
    if (!has(name) && !otherwise.empty()) return otherwise;
    std::string joined;
    for (const std::string& part : wordsOf(lowerCase(text(name)))) joined += (joined.empty() ? "" : " ") + part;
    return joined;
}

std::vector<double> HeaderFields::numbers(std::string_view name, std::size_t count, bool allowsNan) const {
    if (!has(name)) return {};
    std::vector<double> result;
    for (const std::string& part : wordsOf(text(name))) {
        const auto number = allowsNan && lowerCase(part) == "nan" ? NAN : parseNumber(part);
        if (!number)
            fail(name, fmt::format("holds \"{}\", which is not a number with a decimal point", part.substr(0, 30)));
        result.push_back(*number);
    }
    if (result.size() != count)
        fail(name, fmt::format("has {} where {} are needed", counted(result.size(), "value"), count));
    return result;
}

std::vector<std::int64_t> HeaderFields::integers(std::string_view name, std::size_t count) const {
    std::vector<std::int64_t> result;
    for (const std::string& part : wordsOf(text(name))) {
        const auto number = wholeNumber(part);
        if (!number) fail(name, fmt::format("holds \"{}\", which is not a whole number", part.substr(0, 30)));
        result.push_back(*number);
    }
    if (result.size() != count)
        fail(name, fmt::format("has {} where {} are needed", counted(result.size(), "value"), count));
    return result;
}

std::int64_t HeaderFields::integer(std::string_view name, std::int64_t otherwise) const {
    return has(name) ? integers(name, 1)[0] : otherwise;
}

void HeaderFields::fail(std::string_view name, const std::string& problem) const {
    throw FileError(path_, fmt::format("the header's \"{}\" {}", trimmed(name), problem), kCorrectTheHeader);
}

Path dataFileOf(const Path& header, std::string name) {
    if (name.size() >= 2 && name.front() == '"' && name.back() == '"') name = name.substr(1, name.size() - 2);
    std::ranges::replace(name, '\\', '/');
    return header.parent_path() / name;
}

std::optional<std::vector<Path>> numberedDataFiles(const Path& header, const std::vector<std::string>& words,
                                                   std::uint64_t count) {
    if (words.size() < 4) return std::nullopt;
    if (!withNumber(words[0], 0)) return std::nullopt;
    const auto first = wholeNumber(words[1]);
    const auto last = wholeNumber(words[2]);
    const auto step = wholeNumber(words[3]);
    if (!first || !last || !step || *step == 0) return std::nullopt;
    const std::int64_t files = (*last - *first) / *step + 1;
    if (files < 1 || static_cast<std::uint64_t>(files) > std::min<std::uint64_t>(count, kMaxFiles)) {
        throw FileError(header, fmt::format("the header names {} data files, which does not fit its size", files),
                        kCorrectTheHeader);
    }
    std::vector<Path> paths(files);
    for (std::int64_t index = 0; index < files; ++index)
        paths[index] = dataFileOf(header, *withNumber(words[0], *first + index * *step));
    return paths;
}

}  // namespace trivox
