#include "workflows/settings.h"

#include "core/files.h"
#include "io/json_document.h"

namespace trivox {
namespace {

constexpr std::string_view kFormat = "trivox-settings";
constexpr int kVersion = 1;
constexpr std::size_t kMaxFileBytes = 1 << 20;
constexpr std::size_t kMaxRecentPaths = 10;

}  // namespace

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
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored)) return settings;
    const JsonDocument document(readWholeFile(path, kMaxFileBytes), path, kFormat, kVersion);
    const JsonNode root = document.root();
    if (root.has("backend")) settings.backend = static_cast<Backend>(root["backend"].choice({"auto", "cpu", "gl"}));
    if (root.has("cache")) settings.usesCache = root["cache"].flag();
    if (root.has("recent")) {
        for (const JsonNode& recent : root["recent"].items()) {
            if (settings.recentPaths.size() < kMaxRecentPaths) settings.recentPaths.emplace_back(recent.text());
        }
    }
    return settings;
}

void writeSettings(const Path& path, const Settings& settings) {
    Json root{{"format", kFormat},
              {"version", kVersion},
              {"backend", nameOf(settings.backend)},
              {"cache", settings.usesCache},
              {"recent", Json::array()}};
    for (const Path& recent : settings.recentPaths) root["recent"].push_back(recent.string());
    std::error_code ignored;
    std::filesystem::create_directories(path.parent_path(), ignored);
    writeWholeFile(path, jsonText(root), Access::OwnerOnly);
}

}  // namespace trivox
