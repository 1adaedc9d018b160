#include "cli/subcommand.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"
#include "scene/measurement/measurements.h"

namespace trivox::cli {
namespace {

/// Far beyond any patient, and small enough that squares stay finite in floats.
constexpr double kLargestNumber = 1e15;

}  // namespace

std::vector<Subcommand> allSubcommands() {
    std::vector<Subcommand> all{infoCommand(),    probeCommand(),     sliceCommand(),     renderCommand(),
                                measureCommand(), segmentCommand(),   registerCommand(),  computeCommand(),
                                vesselCommand(),  reportCommand(),    sceneCommand(),     exportCommand(),
                                convertCommand(), meshCommand(),      hangCommand(),      protocolsCommand(),
                                presentCommand(), documentCommand(),  histogramCommand(), serveCommand(),
                                tfListCommand(),  tfConvertCommand(), toolCommand(),      toolsCommand(),
                                cacheCommand(),   commandsCommand(),  describeCommand()};
    for (Subcommand& command : studiesCommands()) all.push_back(std::move(command));
    for (Subcommand& command : pacsCommands()) all.push_back(std::move(command));
    return all;
}

Options operator+(Options first, const Options& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
    return has(name) ? all(name).back() : otherwise;
}

void Arguments::reject(const std::string& name, const std::string& expected) const {
    throw UsageError(fmt::format("{} needs {}, not '{}'", name, expected,
                                 printable(fmt::format("{}", fmt::join(all(name), "', '")))));
}

std::optional<double> Arguments::number(const std::string& name, double lowest, double highest) const {
    if (!has(name)) return std::nullopt;
    const auto value = parseNumber(text(name));
    if (!value || *value < lowest || *value > highest)
        reject(name, fmt::format("a number from {} to {}", lowest, highest));
    return value;
}

std::optional<int> Arguments::integer(const std::string& name, int lowest, int highest) const {
    const auto value = number(name, lowest, highest);
    if (!value) return std::nullopt;
    if (*value != std::floor(*value)) reject(name, "a whole number");
    return static_cast<int>(*value);
}

std::vector<std::vector<double>> Arguments::lists(const std::string& name, std::size_t count,
                                                  const std::vector<std::size_t>& otherCounts) const {
    std::vector<std::size_t> counts{count};
    counts.insert(counts.end(), otherCounts.begin(), otherCounts.end());
    std::vector<std::vector<double>> result;
    for (const std::string& value : all(name)) {
        const auto numbers = parseNumbers(value, ',');
        if (!numbers || std::ranges::count(counts, numbers->size()) == 0 ||
            std::ranges::any_of(*numbers, [](double n) { return std::abs(n) > kLargestNumber; })) {
            reject(name, fmt::format("{} numbers between commas", fmt::join(counts, " or ")));
        }
        result.push_back(*numbers);
    }
    return result;
}

std::optional<Vec3> Arguments::triple(const std::string& name) const {
    if (!has(name)) return std::nullopt;
    const std::vector<double> numbers = lists(name, 3).back();
    return Vec3(numbers[0], numbers[1], numbers[2]);
}

std::optional<Colour> Arguments::colour(const std::string& name) const {
    const auto numbers = triple(name);
    if (numbers && *numbers != glm::clamp(*numbers, 0.0, 1.0)) reject(name, "numbers from 0 to 1");
    return numbers;
}

std::optional<Vec3> Arguments::direction(const std::string& name) const {
    const auto vector = triple(name);
    if (!vector) return std::nullopt;
    if (glm::length(*vector) < 1e-12) reject(name, "a direction that is not zero");
    return glm::normalize(*vector);
}

std::optional<PixelSize> Arguments::size(const std::string& name) const {
    if (!has(name)) return std::nullopt;
    const auto sides = parseNumbers(lowerCase(text(name)), 'x');
    const auto isSide = [](double side) { return side >= 1 && side <= kMaxPictureSide && side == std::floor(side); };
    if (!sides || sides->size() != 2 || !std::ranges::all_of(*sides, isSide))
        reject(name, fmt::format("WIDTHxHEIGHT, each from 1 to {}", kMaxPictureSide));
    return PixelSize{static_cast<int>((*sides)[0]), static_cast<int>((*sides)[1])};
}

std::optional<std::size_t> Arguments::choice(const std::string& name, const std::vector<std::string>& names) const {
    if (!has(name)) return std::nullopt;
    const auto found = std::ranges::find(names, lowerCase(text(name)));
    if (found == names.end()) reject(name, fmt::format("one of {}", fmt::join(names, ", ")));
    return found - names.begin();
}

std::optional<bool> Arguments::onOff(const std::string& name) const {
    const auto index = choice(name, {"off", "on"});
    return index ? std::optional(*index == 1) : std::nullopt;
}

}  // namespace trivox::cli
