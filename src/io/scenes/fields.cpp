#include "io/scenes/fields.h"

#include <fmt/format.h>
#include <charconv>

#include "core/files.h"
#include "core/text.h"

namespace trivox {
namespace {

std::string escaped(const Path& path) {
    const bool isPrintable = printable(path.string()) == path.string();
    std::string text;
    for (const char byte : path.string()) {
        const auto code = static_cast<unsigned char>(byte);
        text += byte == '%' || (!isPrintable && (code < ' ' || code > '~')) ? fmt::format("%{:02X}", code)
                                                                            : std::string(1, byte);
    }
    return text;
}

Path unescaped(const std::string& text) {
    std::string bytes;
    for (std::size_t at = 0; at < text.size(); ++at) {
        unsigned code = 0;
        const bool isEscape = text[at] == '%' && at + 2 < text.size() &&
                              std::from_chars(&text[at + 1], &text[at + 3], code, 16).ptr == &text[at + 3];
        bytes += isEscape ? static_cast<char>(code) : text[at];
        at += isEscape ? 2 : 0;
    }
    return bytes;
}

}  // namespace

void Fields::require(bool holds, const std::string& problem) const {
    if (isReading() && !holds) read_->fail(problem);
}

void Fields::number(const char* key, double& value, double lowest, double highest) {
    if (isReading()) {
        value = read_->numberOr(key, value, lowest, highest);
    } else {
        // Whatever is written must be readable again.
        const double kept = std::isnan(value) ? lowest : std::clamp(value, lowest, highest);
        (*written_)[key] =
            kept == std::round(kept) && std::abs(kept) < 1e15 ? Json(static_cast<std::int64_t>(kept)) : Json(kept);
    }
}

void Fields::number(const char* key, std::optional<double>& value, double lowest, double highest) {
    if (!holds(key, value.has_value())) return value.reset();
    number(key, value.emplace(value.value_or(0)), lowest, highest);
}

void Fields::numbers(const char* key, std::span<double> values, double lowest, double highest) {
    if (!isReading()) {
        for (const double value : values)
            (*written_)[key].push_back(std::isnan(value) ? lowest : std::clamp(value, lowest, highest));
    } else if (read_->has(key)) {
        const std::vector<JsonNode> items = read_->itemsOf(key, values.size());
        if (items.size() != values.size()) (*read_)[key].fail("must hold " + counted(values.size(), "number"));
        std::ranges::transform(items, values.begin(),
                               [&](const JsonNode& item) { return item.number(lowest, highest); });
    }
}

void Fields::flag(const char* key, bool& value) {
    if (!isReading()) (*written_)[key] = value;
    if (holds(key, false)) value = (*read_)[key].flag();
}

void Fields::rawText(const char* key, std::string& value) {
    if (!isReading()) (*written_)[key] = value;
    if (holds(key, false)) value = (*read_)[key].text();
}

void Fields::text(const char* key, std::string& value, std::size_t mostBytes) {
    rawText(key, value);
    if (isReading()) value = printable(value.substr(0, mostBytes));
}

void Fields::texts(const char* key, std::vector<std::string>& values, std::size_t most) {
    if (!isReading()) return void((*written_)[key] = values);
    values.clear();
    for (const JsonNode& item : read_->itemsOf(key, most)) values.push_back(printable(firstBytes(item.text(), 1000)));
}

void Fields::path(const char* key, Path& value) {
    std::string text = escaped(value);
    if (holds(key, !text.empty())) rawText(key, text);
    value = unescaped(text);
}

void Fields::paths(const char* key, std::vector<Path>& values, std::size_t most) {
    if (isReading()) {
        for (const JsonNode& item : read_->itemsOf(key, most)) values.push_back(unescaped(item.text()));
    } else {
        for (const Path& value : values) (*written_)[key].push_back(escaped(value));
    }
}

std::size_t Fields::chosen(const char* key, std::size_t index, const std::vector<std::string_view>& names) {
    if (!isReading()) (*written_)[key] = names.at(index);
    return holds(key, false) ? (*read_)[key].choice(names) : index;
}

void Fields::vector(const char* key, Vec3& value, double lowest, double highest) {
    std::array parts{value.x, value.y, value.z};
    numbers(key, parts, lowest, highest);
    value = {parts[0], parts[1], parts[2]};
}

void Fields::direction(const char* key, Vec3& value) {
    vector(key, value, -2, 2);
    require(std::abs(glm::length(value) - 1) < 1e-3, fmt::format("needs a \"{}\" of length 1", key));
}

void Fields::point(const char* key, PatientPoint& value) {
    Vec3 parts = value.vec();
    vector(key, parts);
    value = PatientPoint::at(parts);
}

void Fields::points(const char* key, std::vector<PatientPoint>& values, std::size_t most) {
    if (isReading()) {
        for (const JsonNode& item : read_->itemsOf(key, most))
            values.push_back(PatientPoint::at(item.triple(-1e13, 1e13)));
    } else {
        for (const PatientPoint& point : values) (*written_)[key].push_back({point.x, point.y, point.z});
    }
}

void Fields::window(const char* key, Window& value) {
    object(key, [&](Fields& fields) {
        fields.number("width", value.width, 1e-300, 1e300);
        fields.number("level", value.level, -1e300, 1e300);
    });
}

void Fields::object(const char* key, const Listing& listing) {
    if (!isReading()) {
        Fields inner((*written_)[key]);
        listing(inner);
    } else if (read_->has(key)) {
        const JsonNode node = (*read_)[key];
        if (!node.isObject()) node.fail("must be an object in { }");
        Fields inner(node);
        listing(inner);
    }
}

void Fields::items(const char* key, std::size_t count, std::size_t most,
                   const std::function<void(Fields&, std::size_t)>& listing) {
    if (isReading()) {
        count = 0;
        for (const JsonNode& node : read_->itemsOf(key, most)) {
            if (!node.isObject()) node.fail("must be an object in { }");
            Fields inner(node);
            listing(inner, count++);
        }
        return;
    }
    for (std::size_t index = 0; index < count; ++index) {
        Fields inner((*written_)[key].emplace_back());
        listing(inner, index);
    }
}

void readFieldsFile(const Path& path, std::string_view format, int version, std::size_t mostBytes,
                    const Fields::Listing& listing, Json (*fromVersion1)(const JsonNode&)) {
    if (std::error_code ignored; !std::filesystem::exists(path, ignored)) return;
    JsonDocument document(readWholeFile(path, mostBytes), path, format, version);
    if (fromVersion1 != nullptr && document.version() == 1) document.convert(fromVersion1);
    const JsonNode root = document.root();
    Fields fields(root);
    listing(fields);
}

void writeFieldsFile(const Path& path, std::string_view format, int version, const Fields::Listing& listing) {
    Json root{{"format", format}, {"version", version}};
    Fields fields(root);
    listing(fields);
    madeFolder(path.parent_path());
    writeWholeFile(path, jsonText(root), Access::OwnerOnly);
}

}  // namespace trivox
