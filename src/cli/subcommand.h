#pragma once

#include <array>
#include <functional>
#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/image.h"
#include "session/commands/command.h"

namespace trivox::cli {

/// A wrong call: exit status 2.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Option {
    enum class Count { Optional, Required, Repeated };

    std::string name;       ///< "--size", "-o,--output", or "PATH" for a positional argument.
    std::string valueName;  ///< Empty for a flag.
    std::string help;
    Count count = Count::Optional;
};

using Options = std::vector<Option>;
Options operator+(Options first, const Options& second);

/// The values of one call, by the last of each option's names. Getters throw UsageError for a malformed value.
class Arguments {
public:
    explicit Arguments(std::map<std::string, std::vector<std::string>> values) : values_(std::move(values)) {}

    bool has(const std::string& name) const { return !all(name).empty(); }
    const std::vector<std::string>& all(const std::string& name) const { return values_.at(name); }
    std::string text(const std::string& name, const std::string& otherwise = "") const;

    std::optional<double> number(const std::string& name, double lowest, double highest) const;
    std::optional<int> integer(const std::string& name, int lowest, int highest) const;
    /// Every occurrence, as `count` numbers between commas; or as many as one of `otherCounts`.
    std::vector<std::vector<double>> lists(const std::string& name, std::size_t count,
                                           const std::vector<std::size_t>& otherCounts = {}) const;
    std::optional<Vec3> triple(const std::string& name) const;
    /// From 0 to 1.
    std::optional<Colour> colour(const std::string& name) const;
    /// Scaled to unit length.
    std::optional<Vec3> direction(const std::string& name) const;
    std::optional<PixelSize> size(const std::string& name) const;
    /// The index of the value among `names`.
    std::optional<std::size_t> choice(const std::string& name, const std::vector<std::string>& names) const;
    template <class Enum, std::size_t kCount>
    Enum choiceOr(const std::string& name, const std::array<std::string_view, kCount>& names, Enum otherwise) const {
        return static_cast<Enum>(
            choice(name, {names.begin(), names.end()}).value_or(static_cast<std::size_t>(otherwise)));
    }
    std::optional<bool> onOff(const std::string& name) const;

    [[noreturn]] void reject(const std::string& name, const std::string& expected) const;

private:
    std::map<std::string, std::vector<std::string>> values_;
};

struct Subcommand {
    std::string name;  ///< "info", or "tf list" within a group.
    std::string summary;
    std::string details;  ///< Ends the command's help; has an example.
    Options options;
    std::function<void(const Arguments&)> run;
};

inline constexpr const char* kConventions =
    "Points and directions are LPS millimetres, written X,Y,Z. Exit status: 0 on success,\n"
    "1 when the input cannot be used, 2 for a wrong call. Trivox is not a certified medical device.";

/// In the order of the help.
std::vector<Subcommand> allSubcommands();

Subcommand describeCommand();
Subcommand commandsCommand();
Subcommand infoCommand();
Subcommand probeCommand();
Subcommand sliceCommand();
Subcommand renderCommand();
Subcommand convertCommand();
Subcommand cacheCommand();
Subcommand meshCommand();
Subcommand measureCommand();
Subcommand segmentCommand();
Subcommand registerCommand();
Subcommand computeCommand();
Subcommand vesselCommand();
Subcommand reportCommand();
Subcommand sceneCommand();
Subcommand exportCommand();
Subcommand histogramCommand();
Subcommand serveCommand();
Subcommand tfListCommand();
Subcommand tfConvertCommand();
Subcommand toolCommand();
Subcommand toolsCommand();
Subcommand hangCommand();
Subcommand protocolsCommand();
Subcommand presentCommand();
Subcommand documentCommand();
std::vector<Subcommand> studiesCommands();
std::vector<Subcommand> pacsCommands();

}  // namespace trivox::cli
