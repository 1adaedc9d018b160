#include <fmt/core.h>

#include <map>

#include "core/text.h"
#include "io/presets/curves.h"
#include "io/presets/programs.h"

namespace trivox {
namespace {

/// The keys of an INI file. None of this format's stands in two sections.
class Keys {
public:
    Keys(std::string_view text, const Path& file) : file_(file) {
        int number = 0;
        for (const std::string_view line : split(text, text.find('\n') == std::string_view::npos ? '\r' : '\n')) {
            ++number;
            const std::size_t sign = line.find('=');
            if (sign != std::string_view::npos)
                entries_[lowerCase(trimmed(line.substr(0, sign)))] = {std::string(trimmed(line.substr(sign + 1))),
                                                                      number};
        }
    }

    bool has(const std::string& key) const { return entries_.contains(key); }

    std::vector<double> numbers(const std::string& key, std::size_t count, double lowest, double highest) const {
        if (!has(key)) throw FileError(file_, fmt::format("there is no line {}=", key), kCorrectIt);
        std::string text = entries_.at(key).first;
        std::ranges::replace(text, ',', '.');
        const auto found = parseNumbers(text, '|');
        if (!found || found->size() != count || std::ranges::min(*found) < lowest || std::ranges::max(*found) > highest)
            fail(key, fmt::format("must be {} from {:g} to {:g}", count == 1 ? "a number" : "R|G|B|A, each", lowest,
                                  highest));
        return *found;
    }

    [[noreturn]] void fail(const std::string& key, const std::string& problem) const {
        throw FileError(file_, fmt::format("line {}: {} {}", entries_.at(key).second, key, problem), kCorrectIt);
    }

private:
    const Path& file_;
    std::map<std::string, std::pair<std::string, int>> entries_;
};

}  // namespace

ImportedPreset parseMricrogl(std::string_view text, const Path& file) {
    const Keys keys(text, file);
    const auto endOf = [&](const char* key) { return keys.has(key) ? keys.numbers(key, 1, -1e30, 1e30)[0] : 0; };
    const Vec2 ends(endOf("min"), endOf("max"));
    ImportedPreset entry{{.description = "From MRIcroGL", .isOpacityPerVoxel = true}};
    if (ends[0] == ends[1]) {
        entry.preset.scale = Preset::Scale::Window;
        entry.notes.emplace_back(kNoteOnWindow);
    } else if (ends[0] > ends[1]) {
        keys.fail(keys.has("max") ? "max" : "min", "leaves min above max");
    }
    const Window range = ends[0] == ends[1] ? Window{} : Window::between(ends[0], ends[1]);
    std::vector<TransferPoint> points;
    for (int node = 0; node < keys.numbers("numnodes", 1, 1, 256)[0]; ++node) {
        const double share = keys.numbers(fmt::format("nodeintensity{}", node), 1, 0, 255)[0] / 255;
        const std::vector<double> rgba = keys.numbers(fmt::format("nodergba{}", node), 4, 0, 255);
        points.push_back({range.low() + share * range.width, Colour(rgba[0], rgba[1], rgba[2]) / 255.0, rgba[3] / 255});
    }
    entry.preset.function = TransferFunction(std::move(points));
    return entry;
}

}  // namespace trivox
