#include "render/gl/custom_shader.h"

#include <fmt/core.h>

#include <regex>
#include <set>

#include "core/text.h"
#include "render/gl/program.h"

namespace trivox::gl {
namespace {

/// The user's lines keep their numbers, and ours start here.
constexpr int kFirstOwnLine = 1'000'000;
constexpr std::string_view kUserSuffix = "_ofUser";

const std::set<std::string> kDocumentedNames{"Point",     "valueAt", "gradientAt",  "transfer", "windowed",
                                             "threshold", "shade",   "stepOpacity", "pick"};

/// Calls `visit` with the groups of each line's first match. Long lines are cut, since the matcher recurses.
template <class Visit>
void forEachMatch(const std::string& text, const std::regex& pattern, const Visit& visit) {
    for (const std::string_view whole : split(text, '\n')) {
        const std::string line(whole.substr(0, 300));
        std::smatch groups;
        if (std::regex_search(line, groups, pattern)) visit(groups);
    }
}

/// Our declarations start in the first column.
std::string hidingOf(const std::string& ownText) {
    static const std::regex declaration(R"(^(?:layout\(.*\) out |const |uniform )?\w+ (\w+))");
    static const std::regex macro(R"(^#define (\w+))");
    std::string text;
    forEachMatch(ownText, declaration, [&](const std::smatch& groups) {
        const std::string name = groups[1];
        if (!kDocumentedNames.contains(name) && !name.starts_with("trivox"))
            text += fmt::format("#define {0} {0}{1}\n", name, kUserSuffix);
    });
    forEachMatch(ownText, macro, [&](const std::smatch& groups) { text += "#undef " + groups[1].str() + "\n"; });
    return text;
}

/// Without what may only stand at the top of a shader, and in ASCII, which is all that some drivers take.
std::string cleaned(const std::string& userText) {
    std::string text;
    for (const std::string_view line : split(withoutByteOrderMark(userText), '\n')) {
        if (!trimmed(line).starts_with("#version")) text += line.substr(0, line.find_last_not_of('\r') + 1);
        text += '\n';
    }
    std::ranges::replace_if(
        text, [](unsigned char c) { return c == 0 || c > 127; }, ' ');
    return text;
}

}  // namespace

bool skipsClearSpace(const std::string& userText) {
    static const std::regex request(R"(^\s*#\s*define\s+SKIP_CLEAR_SPACE\b)");
    bool isAsked = false;
    forEachMatch(cleaned(userText), request, [&](const std::smatch&) { isAsked = true; });
    return isAsked;
}

std::string withUserText(const std::string& ownText, const std::string& userText) {
    return fmt::format("#line {0}\n{1}{2}#line 1\n{3}\n#line {0}\n{4}", kFirstOwnLine, ownText,
                       hidingOf(sharedConstants() + ownText), cleaned(userText),
                       joinedFiles({"modes/custom_hooks.glsl"}));
}

std::string firstErrorIn(const std::string& log) {
    // Mesa writes "0:12(5): error: …", NVIDIA "0(12) : error C1008: …", and AMD and Apple "ERROR: 0:12: …".
    static const std::regex placed(R"(\d+[:(](\d{1,8})[\d(): ]*(?:preprocessor )?(?:error[ C\d]*: *)?(.*))");
    for (const std::string_view whole : split(log, '\n')) {
        if (lowerCase(whole).find("error") == std::string::npos) continue;
        std::string line =
            std::regex_replace(printable(whole.substr(0, 300)), std::regex(std::string(kUserSuffix)), "");
        std::smatch groups;
        if (!std::regex_search(line, groups, placed)) return line;
        if (std::stoi(groups[1]) < kFirstOwnLine) return fmt::format("line {}: {}", groups[1].str(), groups[2].str());
        return "at its end: a bracket or comment is still open, or one of struct State, State start(), "
               "bool visit(inout State, Point) and vec4 finish(State) is missing";
    }
    return printable(log);
}

}  // namespace trivox::gl
