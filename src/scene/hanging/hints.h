#pragma once

#include <algorithm>
#include <cctype>

#include "core/text.h"

namespace trivox {

/// Free text, such as a series' description, as words between single spaces.
class Hints {
public:
    explicit Hints(std::string_view text) : words_(" " + caseFolded(text) + " ") {
        std::ranges::replace_if(
            words_, [](unsigned char byte) { return byte < 128 && byte != '+' && std::isalnum(byte) == 0; }, ' ');
    }

    /// `needles` stand between bars. A space in one stands for the start or the end of a word.
    bool hasAny(std::string_view needles) const {
        return std::ranges::any_of(split(needles, '|'),
                                   [&](std::string_view needle) { return words_.find(needle) != std::string::npos; });
    }

private:
    std::string words_;
};

}  // namespace trivox
