#include "pacs/name_patterns.h"

#include <algorithm>

#include "core/text.h"

namespace trivox::pacs {
namespace {

bool isSmallLetter(char letter) {
    return letter >= 'a' && letter <= 'z';
}

bool partsWords(char letter) {
    return std::string_view("*^ -'").find(letter) != std::string_view::npos;
}

}  // namespace

std::string patternOfName(std::string_view name) {
    name = trimmed(name);
    if (name.empty() || name.find_first_of("*?") != std::string_view::npos) return std::string(name);
    std::string pattern;
    for (const char letter : std::string(name) + " ") {
        const bool separates = letter == ' ' || letter == ',';
        if (!separates || !pattern.ends_with('*')) pattern += separates ? '*' : letter;
    }
    return pattern;
}

std::vector<std::string> spellingsOf(const std::string& pattern) {
    std::vector<std::string> spellings{pattern};
    for (const bool isAll : {true, false}) {
        std::string spelling = lowerCase(pattern);
        for (std::size_t at = 0; at < spelling.size(); ++at) {
            if (isSmallLetter(spelling[at]) && (isAll || at == 0 || partsWords(spelling[at - 1])))
                spelling[at] -= 'a' - 'A';
        }
        if (std::ranges::count(spellings, spelling) == 0) spellings.push_back(spelling);
    }
    return spellings;
}

std::string withoutCase(const std::string& pattern) {
    std::string open = lowerCase(pattern);
    for (auto word = open.begin(); word != open.end();) {
        const auto end = std::find_if(word, open.end(), partsWords);
        // Three letters stay where there are so many, or the server would list half its patients.
        std::replace_if(word,
                        word + std::clamp<std::ptrdiff_t>(end - word - 3, std::min<std::ptrdiff_t>(end - word, 1), 4),
                        isSmallLetter, '?');
        word = end == open.end() ? end : end + 1;
    }
    return open;
}

std::string wordsOf(std::string_view pattern, char separator) {
    if (pattern.starts_with('*') || pattern.find('?') != std::string_view::npos) return "";
    std::string words;
    for (const char letter : pattern) {
        const bool separates = letter == '*' || letter == '^';
        if (!separates || !words.ends_with(separator)) words += separates ? separator : letter;
    }
    return words.substr(0, words.find_last_not_of(separator) + 1);
}

}  // namespace trivox::pacs
