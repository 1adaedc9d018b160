#include "core/text.h"

#include <fmt/core.h>

#include <glib.h>
#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>

namespace trivox {
namespace {

bool isDigit(char c) {
    return c >= '0' && c <= '9';
}

std::string takenFromGlib(gchar* text) {
    const std::unique_ptr<gchar, void (*)(gpointer)> owned(text, g_free);
    return text;
}

/// Removes the leading digits from `text` and returns them without leading zeros.
std::string_view takeDigits(std::string_view& text) {
    const auto count = static_cast<std::size_t>(std::ranges::find_if_not(text, isDigit) - text.begin());
    std::string_view digits = text.substr(0, count);
    text.remove_prefix(count);
    digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
    return digits;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view kBlanks(" \t\r\n\0", 5);
    const auto first = text.find_first_not_of(kBlanks);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(kBlanks) - first + 1);
}

std::string lowerCase(std::string_view text) {
    std::string lower(text);
    std::ranges::transform(lower, lower.begin(), g_ascii_tolower);
    return lower;
}

std::string caseFolded(std::string_view text) {
    const std::string folded = takenFromGlib(g_utf8_casefold(printable(text).c_str(), -1));
    return takenFromGlib(g_utf8_normalize(folded.c_str(), -1, G_NORMALIZE_NFKC));
}

std::string_view withoutByteOrderMark(std::string_view text) {
    return text.starts_with("\xEF\xBB\xBF") ? text.substr(3) : text;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> fields;
    for (auto end = text.find(separator); end != std::string_view::npos; end = text.find(separator)) {
        fields.push_back(text.substr(0, end));
        text.remove_prefix(end + 1);
    }
    fields.push_back(text);
    return fields;
}

bool holdsWords(std::string_view text, std::string_view words) {
    const std::string folded = caseFolded(text);
    return std::ranges::all_of(
        split(words, ' '), [&](std::string_view word) { return folded.find(caseFolded(word)) != std::string::npos; });
}

std::optional<double> parseNumber(std::string_view text) {
    text = trimmed(text);
    if (text.starts_with('+')) text.remove_prefix(1);
    if (text.empty()) return std::nullopt;
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
    return value;
}

std::optional<std::vector<double>> parseNumbers(std::string_view text, char separator) {
    std::vector<double> numbers;
    for (const std::string_view field : split(text, separator)) {
        const auto number = parseNumber(field);
        if (!number) return std::nullopt;
        numbers.push_back(*number);
    }
    return numbers;
}

std::string formatNumber(double value, int digits) {
    if (std::isnan(value)) return "nan";
    if (value == 0) return "0";
    const double magnitude = std::abs(value);
    if (magnitude < 1e-5 || magnitude >= 1e12) return fmt::format("{:.{}g}", value, digits);
    const int decimals = std::max(0, digits - 1 - static_cast<int>(std::floor(std::log10(magnitude))));
    std::string text = fmt::format("{:.{}f}", value, decimals);
    if (decimals > 0) text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    return text;
}

double roundedToDigits(double value, double scale, int digits) {
    const double unit = std::pow(10, std::floor(std::log10(scale)) + 1 - digits);
    return std::round(value / unit) * unit;
}

// It is taken apart here; a user's text never reaches printf.
std::optional<std::string> withNumber(std::string_view pattern, long long number) {
    const std::size_t start = pattern.rfind('%');
    const std::size_t end = pattern.find_first_not_of("0123456789", start + 1);
    if (start == pattern.npos || end == pattern.npos || pattern[end] != 'd' || end - start > 3) return std::nullopt;
    // Such as the folder "50%dose".
    if (end == start + 1 && pattern.find('/', end) != pattern.npos && pattern[end + 1] != '/') return std::nullopt;
    const auto digits = static_cast<int>(parseNumber(pattern.substr(start + 1, end - start - 1)).value_or(1));
    return fmt::format("{}{:0{}}{}", pattern.substr(0, start), number, digits, pattern.substr(end + 1));
}

double roundStepAbove(double least) {
    const double power = std::pow(10, std::floor(std::log10(least)));
    return power * (least <= power ? 1 : (least <= 2 * power ? 2 : (least <= 5 * power ? 5 : 10)));
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string printable(std::string_view text) {
    std::string bytes(text);
    std::ranges::replace(bytes, '\0', ' ');
    const std::string valid = takenFromGlib(g_utf8_make_valid(bytes.c_str(), std::ssize(bytes)));
    std::string clean;
    for (const char* at = valid.c_str(); *at != '\0'; at = g_utf8_next_char(at)) {
        if (g_unichar_iscntrl(g_utf8_get_char(at)) != 0) {
            clean += ' ';
        } else {
            clean.append(at, static_cast<const char*>(g_utf8_next_char(at)));
        }
    }
    return clean;
}

std::size_t characterCount(std::string_view text) {
    return g_utf8_strlen(text.data(), std::ssize(text));
}

std::string_view firstBytes(std::string_view text, std::size_t most) {
    if (text.size() <= most) return text;
    const char* cut = g_utf8_find_prev_char(text.data(), text.data() + most + 1);
    return cut != nullptr ? text.substr(0, cut - text.data()) : "";
}

bool naturalLess(std::string_view a, std::string_view b) {
    const bool tieBreak = a < b;
    while (!a.empty() && !b.empty()) {
        if (isDigit(a[0]) && isDigit(b[0])) {
            const std::string_view left = takeDigits(a);
            const std::string_view right = takeDigits(b);
            if (left.size() != right.size()) return left.size() < right.size();
            if (left != right) return left < right;
        } else if (a[0] != b[0]) {
            return static_cast<unsigned char>(a[0]) < static_cast<unsigned char>(b[0]);
        } else {
            a.remove_prefix(1);
            b.remove_prefix(1);
        }
    }
    return a.size() == b.size() ? tieBreak : a.empty();
}

std::string joined(std::initializer_list<std::string> parts, const char* separator) {
    std::string text;
    for (const std::string& part : parts) {
        if (!part.empty()) text += (text.empty() ? "" : separator) + part;
    }
    return text;
}

std::string printableLines(std::string_view text) {
    std::string lines;
    for (const std::string_view line : split(text, '\n'))
        lines += printable(line.substr(0, line.size() - (line.ends_with('\r') ? 1 : 0))) + "\n";
    lines.pop_back();
    return lines;
}

}  // namespace trivox
