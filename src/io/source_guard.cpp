#include "io/source_guard.h"

#include "core/text.h"

namespace trivox {
namespace {

bool isSameFile(const Path& a, const Path& b) {
    std::error_code ignored;
    return std::filesystem::equivalent(a, b, ignored);
}

/// The number is read off the file's name, since trying every one would take minutes on a network share.
bool isNamedByPattern(const std::string& pattern, const Path& file) {
    constexpr std::size_t kMostDigits = 6;
    const std::string name = std::filesystem::absolute(file).lexically_normal();
    const std::size_t after = pattern.size() - pattern.find('d', pattern.rfind('%')) - 1;
    for (std::size_t digits = 1; digits <= kMostDigits && after + digits <= name.size(); ++digits) {
        const std::string number = name.substr(name.size() - after - digits, digits);
        if (number[0] < '0' || number[0] > '9') break;
        if (isSameFile(withNumber(pattern, std::stoi(number)).value_or(""), file)) return true;
    }
    return false;
}

}  // namespace

void refuseToOverwrite(const Path& path, const DisplaySet& source) {
    std::error_code ignored;
    const bool exists = std::filesystem::exists(path, ignored);
    const std::string pattern = path.lexically_normal();
    const bool isPattern = withNumber(pattern, 0).has_value();
    const auto refuse = [&](const Path& file) {
        if ((exists && isSameFile(path, file)) || (isPattern && isNamedByPattern(pattern, file)))
            throw FileError(file, "this is one of the study's own files, and sources are never changed",
                            "Choose another name.");
    };
    if (!source.archive.empty()) refuse(source.archive);
    std::ranges::for_each(source.files, refuse);
}

}  // namespace trivox
