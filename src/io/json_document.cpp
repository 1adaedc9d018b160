#include "io/json_document.h"

#include <fmt/format.h>

#include "core/text.h"
#include "scene/measurement/measurements.h"

namespace trivox {
namespace {

/// The index of the last byte of the text in quotes, or the comment, that starts at `at`.
std::size_t endOfQuoteOrComment(std::string_view text, std::size_t at) {
    if (text.substr(at, 2) == "//") return std::min(text.find_first_of("\r\n", at), text.size());
    if (text.substr(at, 2) == "/*") return std::min(text.find("*/", at + 2), text.size()) + 1;
    if (text[at] != '"') return at;
    for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
    return at;
}

/// Refuses what would take the parser too much stack or time. Returns where commas stand before a closing bracket.
std::vector<std::size_t> surveyBrackets(std::string_view text, const Path& file) {
    std::vector<std::size_t> keyCounts{0};
    std::vector<std::size_t> lastCommas;
    for (std::size_t at = 0; at < text.size(); at = endOfQuoteOrComment(text, at) + 1) {
        const char c = text[at];
        if (c == '[' || c == '{') keyCounts.push_back(0);
        if ((c == ']' || c == '}') && keyCounts.size() > 1) keyCounts.pop_back();
        if (keyCounts.size() > kMaxNesting + 1)
            throw FileError(file, fmt::format("brackets nest deeper than {}", kMaxNesting), kCorrectIt);
        if (c == ':' && ++keyCounts.back() > kMaxKeysPerObject)
            throw FileError(file, fmt::format("an object has more than {} keys", kMaxKeysPerObject), kCorrectIt);
        const std::size_t next = c == ',' ? text.find_first_not_of(" \t\r\n", at + 1) : std::string_view::npos;
        if (next < text.size() && (text[next] == ']' || text[next] == '}')) lastCommas.push_back(at);
    }
    return lastCommas;
}

Json parse(std::string_view text, const Path& file) {
    refuseUtf16(text, file);
    if (trimmed(withoutByteOrderMark(text)).empty()) throw FileError(file, "the file is empty", kCopyAgain);
    surveyBrackets(text, file);
    try {
        return Json::parse(text, nullptr, true, true);
    } catch (const Json::parse_error& error) {
        const bool isEncoding = std::string_view(error.what()).find("UTF-8") != std::string_view::npos;
        throw FileError(file,
                        fmt::format("not valid {} at {}", isEncoding ? "UTF-8" : "JSON",
                                    placeOfByte(text, std::max<std::size_t>(error.byte, 1) - 1)),
                        isEncoding ? "Save it as UTF-8." : kCorrectIt);
    } catch (const Json::out_of_range&) {
        throw FileError(file, "a number is too large", kCorrectIt);
    }
}

}  // namespace

std::string placeOfByte(std::string_view text, std::size_t offset) {
    const std::string_view before = text.substr(0, offset);
    return fmt::format("line {}, column {}", std::ranges::count(before, '\n') + 1,
                       before.size() - (before.rfind('\n') + 1) + 1);
}

Json parseForeignJson(std::string_view text, const Path& file) {
    std::string mended(text);
    for (const std::size_t comma : surveyBrackets(text, file)) mended[comma] = ' ';
    return parse(mended, file);
}

JsonNode JsonNode::operator[](const char* key) const {
    if (!value_.is_object()) fail("must be an object in { }");
    if (!has(key)) fail(fmt::format("has no \"{}\"", key));
    return {value_[key], file_, place_.empty() ? key : place_ + "." + key};
}

std::vector<JsonNode> JsonNode::items() const {
    if (!value_.is_array()) fail("must be a list in [ ]");
    std::vector<JsonNode> nodes;
    for (const Json& item : value_) nodes.emplace_back(item, file_, fmt::format("{}[{}]", place_, nodes.size()));
    return nodes;
}

std::vector<JsonNode> JsonNode::itemsOf(const char* key, std::size_t most) const {
    if (!has(key)) return {};
    if (value_[key].size() > most) (*this)[key].fail(fmt::format("may hold {} entries at most", most));
    return (*this)[key].items();
}

double JsonNode::number(double lowest, double highest) const {
    if (!value_.is_number()) fail("must be a number");
    const auto number = value_.get<double>();
    if (number < lowest || number > highest)
        fail(fmt::format("is {}, but must lie from {} to {}", number, lowest, highest));
    return number;
}

Vec3 JsonNode::triple(double lowest, double highest) const {
    const std::vector<JsonNode> parts = items();
    if (parts.size() != 3) fail("must hold three numbers");
    return {parts[0].number(lowest, highest), parts[1].number(lowest, highest), parts[2].number(lowest, highest)};
}

bool JsonNode::flag() const {
    if (!value_.is_boolean()) fail("must be true or false");
    return value_.get<bool>();
}

std::string JsonNode::text() const {
    if (!value_.is_string()) fail("must be text in quotes");
    return value_.get<std::string>();
}

std::size_t JsonNode::choice(const std::vector<std::string_view>& names) const {
    const auto found = std::ranges::find(names, lowerCase(trimmed(text())));
    if (found == names.end()) fail(fmt::format("must be one of: {}", fmt::join(names, ", ")));
    return static_cast<std::size_t>(found - names.begin());
}

void JsonNode::fail(const std::string& problem) const {
    throw FileError(file_, (place_.empty() ? "the file" : place_) + " " + problem, kCorrectIt);
}

JsonDocument::JsonDocument(std::string_view text, Path file, std::string_view format, int newestVersion)
    : file_(std::move(file)), value_(parse(text, file_)) {
    if (!root().has("format") || lowerCase(trimmed(root()["format"].text())) != format) {
        throw FileError(file_, fmt::format(R"(the file does not say "format": "{}")", format),
                        "Check that it is the right file.");
    }
    const double version = root()["version"].number(1);
    if (version > newestVersion) {
        throw FileError(file_,
                        fmt::format("format version {} is newer than this Trivox reads ({})", version, newestVersion),
                        "Update Trivox.");
    }
}

void refuseUtf16(std::string_view text, const Path& file) {
    if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF"))
        throw FileError(file, "the text is UTF-16", "Save it as UTF-8.");
}

std::string jsonText(const Json& value) {
    return value.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace trivox
