#include "workflows/settings.h"

#include "core/files.h"
#include "io/json_document.h"
#include "io/scenes/presentation_fields.h"
#include "io/scenes/version_1.h"

namespace trivox {
namespace {

constexpr std::string_view kFormat = "trivox-settings";
constexpr int kVersion = 2;
constexpr std::size_t kMaxFileBytes = 1 << 20;
constexpr std::size_t kMaxRecentPaths = 10;

void describeMap(Fields& fields, const char* key, const char* nameKey, const char* valueKey,
                 std::map<std::string, std::string>& map,
                 const std::function<void(Fields&, std::string&)>& check = {}) {
    std::vector<std::pair<std::string, std::string>> pairs(map.begin(), map.end());
    fields.list(key, pairs, 2000, [&](Fields& own, auto& pair) {
        own.text(nameKey, pair.first);
        own.text(valueKey, pair.second);
        if (check) check(own, pair.second);
    });
    map = {pairs.begin(), pairs.end()};
}

void describeSettings(Fields& fields, Settings& settings) {
    fields.choice("backend", settings.backend, kBackendNames);
    fields.text("graphics_card", settings.graphicsCard);
    fields.flag("cache", settings.usesCache);
    fields.paths("recent", settings.recentPaths, 1000);
    settings.recentPaths.resize(std::min(settings.recentPaths.size(), kMaxRecentPaths));
    fields.flag("autosave", settings.savesAutomatically);
    fields.flag("study_list", settings.usesStudyList);
    fields.paths("watched_folders", settings.watchedFolders, 1000);
    fields.flag("fetch_priors", settings.fetchesPriors);
    fields.list("windows", settings.windows, kMaxMonitors, [](Fields& own, WindowPlace& place) {
        own.whole("x", place.x, -1e5, 1e5);
        own.whole("y", place.y, -1e5, 1e5);
        own.whole("width", place.width, 0, 1e5);
        own.whole("height", place.height, 0, 1e5);
    });
    std::vector<std::pair<std::string, double>> pitches(settings.pixelPitchesMm.begin(), settings.pixelPitchesMm.end());
    fields.list("pixel_pitches", pitches, 1000, [](Fields& own, auto& pitch) {
        own.text("monitor", pitch.first);
        own.number("mm", pitch.second, 0.01, 10);
        own.require(pitch.second > 0, "has no pitch");
    });
    settings.pixelPitchesMm = {pitches.begin(), pitches.end()};
    fields.flag("panel_open", settings.keepsPanelOpen);
    fields.whole("list_width", settings.listWidth, 0, 2000);
    fields.whole("panel_width", settings.panelWidth, 0, 2000);
    fields.flag("identity", settings.showsIdentity);
    fields.flag("neurological", settings.isNeurological);
    fields.choice("middle_drag", settings.middleTool, kButtonToolNames);
    fields.choice("right_drag", settings.rightTool, kButtonToolNames);
    describeMap(fields, "keys", "action", "key", settings.keys, [](Fields& own, std::string& key) {
        own.require(normalShortcut(key).has_value(), "names a key that cannot be a shortcut");
        key = normalShortcut(key).value_or("");
    });
    fields.list("layouts", settings.layouts, kMaxOwnLayouts, describeNamedLayout);
    describeMap(fields, "default_layouts", "modality", "layout", settings.defaultLayouts);
}

}  // namespace

std::vector<NamedLayout> Settings::allLayouts() const {
    std::vector<NamedLayout> all = builtInLayouts();
    all.insert(all.end(), layouts.begin(), layouts.end());
    return all;
}

std::optional<NamedLayout> Settings::defaultLayoutFor(const std::string& modality) const {
    const auto name =
        defaultLayouts.find(modality == "CT" || modality == "MR" || modality == "PT" ? modality : "other");
    for (const NamedLayout& layout : allLayouts()) {
        if (name != defaultLayouts.end() && layout.name == name->second) return layout;
    }
    return std::nullopt;
}

void Settings::addRecent(Path path) {
    std::erase(recentPaths, path);
    recentPaths.insert(recentPaths.begin(), std::move(path));
    if (recentPaths.size() > kMaxRecentPaths) recentPaths.resize(kMaxRecentPaths);
}

Path settingsPath() {
    return configurationFolder() / "settings.json";
}

Settings readSettings(const Path& path) {
    Settings settings;
    readFieldsFile(
        path, kFormat, kVersion, kMaxFileBytes, [&](Fields& fields) { describeSettings(fields, settings); },
        settingsFromVersion1);
    return settings;
}

void writeSettings(const Path& path, const Settings& settings) {
    writeFieldsFile(path, kFormat, kVersion,
                    [written = settings](Fields& fields) mutable { describeSettings(fields, written); });
}

}  // namespace trivox
