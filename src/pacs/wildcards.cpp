#include "pacs/wildcards.h"

#include <vector>

#include <glib.h>
#include "core/text.h"
#include "pacs/web/http.h"

namespace trivox::pacs {

bool matchesPattern(std::string_view text, std::string_view pattern) {
    return matchesPatternAsSpelt(caseFolded(text), caseFolded(pattern));
}

bool matchesPatternAsSpelt(std::string_view text, std::string_view pattern) {
    // Whether the pattern so far can end before each byte.
    std::vector<bool> ends(text.size() + 1);
    ends[0] = true;
    for (const char wanted : pattern) {
        std::vector<bool> next(ends.size());
        for (std::size_t at = 0; at < ends.size(); ++at) {
            if (wanted == '*') next[at] = ends[at] || (at > 0 && next[at - 1]);
            if (wanted == '*' || !ends[at] || at == text.size() || (wanted != '?' && wanted != text[at])) continue;
            const std::size_t length = wanted == '?' ? g_utf8_skip[static_cast<unsigned char>(text[at])] : 1;
            next[std::min(at + length, text.size())] = true;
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
