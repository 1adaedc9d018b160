// DCMTK's own conversion gives up on Japanese, and on a whole data set for one bad byte.
#include "io/dicom/charset.h"

#include <iconv.h>

#include <algorithm>
#include <array>

#include "core/text.h"
#include "scene/model/screen.h"

namespace trivox::dicom {
namespace {

struct Repertoire {
    std::string_view number;  ///< Its ISO-IR registration.
    std::string_view escape;  ///< What follows ESC to bring it into the upper half.
    const char* encoding;
};

constexpr std::array<Repertoire, 14> kUpperHalves{{{"100", "-A", "CP1252"},
                                                   {"101", "-B", "ISO-8859-2"},
                                                   {"109", "-C", "ISO-8859-3"},
                                                   {"110", "-D", "ISO-8859-4"},
                                                   {"144", "-L", "ISO-8859-5"},
                                                   {"127", "-G", "ISO-8859-6"},
                                                   {"126", "-F", "ISO-8859-7"},
                                                   {"138", "-H", "ISO-8859-8"},
                                                   {"148", "-M", "ISO-8859-9"},
                                                   {"203", "-b", "ISO-8859-15"},
                                                   {"166", "-T", "TIS-620"},
                                                   {"13", ")I", "CP932"},
                                                   {"149", "$)C", "CP949"},
                                                   {"58", "$)A", "GBK"}}};

std::string converted(std::string bytes, const char* encoding) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<std::intptr_t>(converter) == -1) return bytes;
    std::string text(4 * bytes.size(), '\0');
    char* in = bytes.data();
    char* out = text.data();
    std::size_t inLeft = bytes.size();
    std::size_t outLeft = text.size();
    while (iconv(converter, &in, &inLeft, &out, &outLeft) == static_cast<std::size_t>(-1) && inLeft > 0 &&
           outLeft > 0) {
        // An invalid byte, which `printable` turns into a mark.
        *out++ = '\xFF';
        --outLeft;
        ++in;
        --inLeft;
    }
    iconv_close(converter);
    return text.substr(0, text.size() - outLeft);
}

/// The state of ISO 2022 code extensions.
struct Shifts {
    enum class Lower { Ascii, Kanji, SupplementaryKanji };

    Lower lower = Lower::Ascii;
    const char* upper = nullptr;

    /// Returns the length of the sequence after the ESC.
    std::size_t escape(std::string_view rest) {
        for (const auto& [sequence, set] : {std::pair<std::string_view, Lower>{"(B", Lower::Ascii},
                                            {"(J", Lower::Ascii},
                                            {"$B", Lower::Kanji},
                                            {"$(D", Lower::SupplementaryKanji}}) {
            if (!rest.starts_with(sequence)) continue;
            lower = set;
            return sequence.size();
        }
        const auto* found =
            std::ranges::find_if(kUpperHalves, [&](const Repertoire& r) { return rest.starts_with(r.escape); });
        if (found == kUpperHalves.end()) return 0;
        upper = found->encoding;
        return found->escape.size();
    }

    std::string decode(std::string_view run) const {
        if (lower == Lower::Ascii) return converted(std::string(run), upper);
        // EUC-JP holds both kanji sets, with the high bits set.
        std::string euc;
        bool isFirstOfPair = true;
        for (const char c : run) {
            if (c != ' ' && isFirstOfPair && lower == Lower::SupplementaryKanji) euc += '\x8F';
            euc += c == ' ' ? c : static_cast<char>(c | 0x80);
            isFirstOfPair = c == ' ' || !isFirstOfPair;
        }
        return converted(euc, "EUC-JP");
    }
};

}  // namespace

std::string decodeText(std::string_view bytes, std::string_view characterSet) {
    if (std::ranges::all_of(bytes, [](char c) { return c >= ' ' && c <= '~'; })) return std::string(bytes);
    const std::string name = lowerCase(characterSet);
    if (name.find("192") != std::string::npos) return printable(bytes);
    if (name.starts_with("gb")) return printable(converted(std::string(bytes), "GB18030"));

    // The first named set with an upper half is in force from the start, even where a writer left out its escape.
    Shifts shifts;
    for (const std::string_view value : split(name, '\\')) {
        const std::string_view number = trimmed(value).substr(trimmed(value).find_last_not_of("0123456789") + 1);
        const auto* found = std::ranges::find(kUpperHalves, number, &Repertoire::number);
        if (shifts.upper == nullptr && found != kUpperHalves.end()) shifts.upper = found->encoding;
    }
    if (shifts.upper == nullptr)
        shifts.upper = printable(bytes).find("\uFFFD") == std::string::npos ? "UTF-8" : "CP1252";

    std::string text;
    bool isFirst = true;
    for (std::string_view run : split(bytes, '\x1B')) {
        if (!isFirst) run.remove_prefix(shifts.escape(run));
        isFirst = false;
        text += shifts.decode(run);
    }
    return printable(text);
}

}  // namespace trivox::dicom
