#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace trivox {

/// Without blanks, line ends and NULs at either end.
std::string_view trimmed(std::string_view text);
/// For keywords and names of files: only ASCII letters change.
std::string lowerCase(std::string_view text);
/// For comparing what people wrote, in any script and normal form.
std::string caseFolded(std::string_view text);
std::string_view withoutByteOrderMark(std::string_view text);

/// Splits at every separator; keeps empty fields.
std::vector<std::string_view> split(std::string_view text, char separator);

/// Whether each of the words, between spaces, is somewhere in the text, in any letter case.
bool holdsWords(std::string_view text, std::string_view words);

/// A finite decimal number that fills the whole text, whatever the locale.
std::optional<double> parseNumber(std::string_view text);
/// Numbers between separators; nothing when any field is not a number.
std::optional<std::vector<double>> parseNumbers(std::string_view text, char separator);

/// Rounded to `digits` significant digits but never past the units, without trailing zeros.
std::string formatNumber(double value, int digits = 5);
/// Rounded at the place of the last of `digits` significant digits of `scale`, which must be positive.
double roundedToDigits(double value, double scale, int digits);
/// With the number in place of the last pattern such as %03d. Nothing when there is none; a plain %d counts only in a
/// path's last name.
std::optional<std::string> withNumber(std::string_view pattern, long long number);

/// The smallest of 1, 2 and 5 times a power of ten that is at least `least`.
double roundStepAbove(double least);

/// "1 file", "2 files".
std::string counted(std::size_t count, std::string_view noun);

/// Valid UTF-8 without control characters: safe for a terminal, a label or JSON.
std::string printable(std::string_view text);

/// The same, but it keeps its lines.
std::string printableLines(std::string_view text);
/// Of valid UTF-8.
std::size_t characterCount(std::string_view text);
/// The start of valid UTF-8, without cutting a character.
std::string_view firstBytes(std::string_view text, std::size_t most);

/// Orders "slice2" before "slice10".
bool naturalLess(std::string_view a, std::string_view b);

/// Those that are not empty.
std::string joined(std::initializer_list<std::string> parts, const char* separator = "  ");

}  // namespace trivox
