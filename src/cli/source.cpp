#include "cli/source.h"

#include <fmt/core.h>

#include <set>
#include "cli/progress.h"
#include "core/text.h"
#include "interaction/text/study_text.h"
#include "io/formats/raw.h"
#include "scene/model/series.h"
#include "workflows/layer_set.h"
#include "workflows/settings.h"
#include "workflows/volume_store.h"

namespace trivox::cli {
namespace {

DisplaySetPtr chosenSeries(const Arguments& arguments, const Catalogue& catalogue,
                           DisplaySetPtr (*usual)(const Catalogue&)) {
    notePatientsIn(catalogue);
    if (!arguments.has("--series")) {
        DisplaySetPtr chosen = usual(catalogue);
        if (catalogue.displaySets.size() > 1) {
            fmt::print(stderr, "note: taking {} of {} series, {}; choose another with --series\n",
                       chosen == largestDisplaySet(catalogue) ? "the largest" : "one", catalogue.displaySets.size(),
                       chosen->uid);
        }
        return chosen;
    }
    for (const DisplaySetPtr& displaySet : catalogue.displaySets) {
        if (displaySet->uid == arguments.text("--series")) return displaySet;
    }
    throw FileError(arguments.text("PATH"), "it holds no series " + arguments.text("--series"),
                    "List them with trivox-cli info.");
}

std::optional<RawLayout> rawLayoutOf(const Arguments& arguments) {
    const auto size = arguments.triple("--raw-size");
    const auto type = arguments.choice("--raw-type", {kSampleTypeNames.begin(), kSampleTypeNames.end()});
    if (!size && !type && !arguments.has("--raw-spacing") && !arguments.has("--raw-endian") &&
        !arguments.has("--raw-offset"))
        return std::nullopt;
    if (!size || !type) throw UsageError("raw data needs both --raw-size and --raw-type");
    if (*size != glm::clamp(glm::floor(*size), 1.0, 1e9)) arguments.reject("--raw-size", "whole numbers above 0");
    const auto spacing = arguments.triple("--raw-spacing");
    if (spacing && std::min({spacing->x, spacing->y, spacing->z}) <= 0)
        arguments.reject("--raw-spacing", "numbers above 0");
    return RawLayout{Index3(*size), static_cast<SampleType>(*type),
                     arguments.choice("--raw-endian", {"little", "big"}) == 1U ? std::endian::big : std::endian::little,
                     static_cast<std::uint64_t>(arguments.number("--raw-offset", 0, 1e15).value_or(0)), spacing};
}

/// Whoever switched the cache off in the window wants no voxels on the disk. Unreadable settings may say so too.
bool isCacheOnInSettings() try { return readSettings(settingsPath()).usesCache; } catch (const FileError&) {
    return false;
}

Source loaded(const Arguments& arguments, Source source) {
    const VolumeStore store = storeArgument(arguments);
    source.loaded = withProgress([&](Job& job) { return store.load(source.displaySet, source.frame, job); });
    printWarnings(source.loaded.warnings);
    return source;
}

}  // namespace

Options pathOptions() {
    return {
        {"PATH", "PATH", "A file, a folder (searched recursively), a DICOMDIR, a zip, a scene, or phantom:NAME",
         Option::Count::Required},
        {"--data", "PATH", "Where else to look for a scene's data; repeatable", Option::Count::Repeated},
        {"--raw-size", "NX,NY,NZ", "Read PATH as headerless voxels, NX fastest"},
        {"--raw-type", "TYPE", "uint8, int8, uint16, int16, uint32, int32, uint64, int64, float16, float32, float64"},
        {"--raw-spacing", "X,Y,Z", "Their size in millimetres [unknown]"},
        {"--raw-endian", "little|big", "Their byte order [little]"},
        {"--raw-offset", "BYTES", "What to skip before them [0]"},
        {"--no-cache", "", "Neither read nor fill the cache of slow decodes"}};
}

Options sourceOptions() {
    return pathOptions() + Options{{"--series", "UID", "Which series; by default the largest"},
                                   {"--frame", "N", "Which time point, from 0"}};
}

VolumeStore storeArgument(const Arguments& arguments) {
    static const VolumeStore store;
    return store.withDiskCache(
        FrameCache(arguments.has("--no-cache") || !isCacheOnInSettings() ? 0 : FrameCache::kDefaultLimitBytes));
}

bool isSceneArgument(const Arguments& arguments) {
    return !arguments.has("--raw-size") && holdsScene(arguments.text("PATH"));
}

OpenedScene openSceneArgument(const Arguments& arguments) try {
    const std::vector<Path> places(arguments.all("--data").begin(), arguments.all("--data").end());
    OpenedScene opened = withProgress(
        [&](Job& job) { return openScene(arguments.text("PATH"), places, {}, storeArgument(arguments), job); });
    printWarnings(opened.warnings);
    // A picture has no monitors, so their cells stand side by side.
    opened.scene.screen.fitTo(1);
    if (mixesPatients(opened.scene)) printWarnings({"The scene's series belong to different patients."});
    return opened;
} catch (const MissingData& error) {
    throw FileError(error.path(), error.cause(), "Say where the data are with --data.");
}

Catalogue scanSource(const Arguments& arguments, decltype(&scanPaths) scan) {
    if (isSceneArgument(arguments)) return {openSceneArgument(arguments).displaySets, {}};
    if (const auto layout = rawLayoutOf(arguments)) return {{completed(readRaw(arguments.text("PATH"), *layout))}, {}};
    return withProgress([&](Job& job) { return scan({arguments.text("PATH")}, job, {}); });
}

void notePatientsIn(const Catalogue& catalogue) {
    const std::size_t named = catalogue.namedPatientCount();
    if (named > 1)
        fmt::print(stderr,
                   "note: the path holds {} different patients; trivox-cli info --identity says whose each series is\n",
                   named);
}

void printWarnings(const std::vector<std::string>& warnings) {
    // A series is met more than once on its way into a scene.
    static std::set<std::string> printed;
    for (const std::string& warning : warnings) {
        if (printed.insert(warning).second) fmt::print(stderr, "warning: {}\n", warning);
    }
}

Source chooseSource(const Arguments& arguments) {
    arguments.integer("--frame", 0, INT32_MAX);
    if (!isSceneArgument(arguments)) return chooseSource(arguments, scanSource(arguments), largestDisplaySet);
    const OpenedScene opened = openSceneArgument(arguments);
    Source source = chooseSource(arguments, {opened.displaySets, {}},
                                 [](const Catalogue& catalogue) { return catalogue.displaySets[0]; });
    const LoadedSeries& layer = seriesOf(opened.scene, source.displaySet);
    if (!arguments.has("--frame")) source.frame = layer.frame;
    source.typedWeightKg = layer.typedWeightKg;
    return source;
}

Source chooseSource(const Arguments& arguments, const Catalogue& catalogue, DisplaySetPtr (*usual)(const Catalogue&)) {
    const int frame = arguments.integer("--frame", 0, INT32_MAX).value_or(0);
    for (const SkippedFile& skipped : catalogue.skipped) {
        if (skipped.isFault)
            fmt::print(stderr, "warning: skipped {}: {}\n", printable(skipped.path.string()), skipped.reason);
    }
    const DisplaySetPtr displaySet = chosenSeries(arguments, catalogue, usual);
    if (frame >= displaySet->frameCount) {
        throw FileError(arguments.text("PATH"), fmt::format("there is no frame {}", frame),
                        fmt::format("Choose one from 0 to {}.", displaySet->frameCount - 1));
    }
    printWarnings(displaySet->warnings);
    return {displaySet, frame, {}};
}

Source loadSource(const Arguments& arguments) {
    return loaded(arguments, chooseSource(arguments));
}

Source loadOtherSource(const Arguments& arguments, const Path& path) {
    const DisplaySetPtr displaySet = largestDisplaySet(withProgress([&](Job& job) { return scanPaths({path}, job); }));
    printWarnings(displaySet->warnings);
    return loaded(arguments, {displaySet, 0, {}});
}

LoadedSeries Source::series() const {
    return {displaySet,
            frame,
            loaded.volume,
            std::make_shared<const std::vector<SliceSource>>(loaded.slices),
            {},
            typedWeightKg,
            {},
            {}};
}

}  // namespace trivox::cli
