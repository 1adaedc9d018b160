#include "pacs/web/wildcards.h"

#include <vector>

#include "core/text.h"
#include "pacs/web/http.h"

namespace trivox::pacs {

bool matchesPattern(std::string_view text, std::string_view pattern) {
    const std::string lower = lowerCase(text);
    // Whether the pattern so far can end before each byte.
    std::vector<bool> ends(lower.size() + 1);
    ends[0] = true;
    for (const char wanted : lowerCase(pattern)) {
        std::vector<bool> next(ends.size());
        for (std::size_t at = 0; at < ends.size(); ++at) {
            if (wanted == '*') next[at] = ends[at] || (at > 0 && next[at - 1]);
            if (wanted == '*' || !ends[at] || at == lower.size() || (wanted != '?' && wanted != lower[at])) continue;
            std::size_t end = at + 1;
            while (wanted == '?' && end < lower.size() && (lower[end] & 0xC0) == 0x80) ++end;
            next[end] = true;
        }
        ends = std::move(next);
    }
    return ends.back();
}

std::string widenedForUrl(std::string_view pattern) {
    std::string widened;
    for (const char& letter : pattern) {
        const bool isPlain = letter != '*' && urlEscaped({&letter, 1}).size() == 1;
        if (isPlain || !widened.ends_with('*')) widened += isPlain ? letter : '*';
    }
    return widened;
}

}  // namespace trivox::pacs
