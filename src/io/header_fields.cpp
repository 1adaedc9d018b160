#include "io/header_fields.h"

#include <fmt/core.h>

#include <map>

#include "core/error.h"
#include "core/text.h"

namespace trivox {

int checkedFrameCount(const Path& path, std::int64_t frames) {
    if (frames < 1 || frames > kMaxFrames) {
        throw FileError(path, fmt::format("the header gives {} frames; from 1 to {} are possible", frames, kMaxFrames),
                        "If the header is right, split the series.");
    }
    return static_cast<int>(frames);
}

void addFrameAxis(DisplaySet& displaySet, std::int64_t size) {
    // The axis is checked by itself first, so that the product cannot overflow.
    const std::int64_t count = checkedFrameCount(displaySet.source, size);
    displaySet.frameCount = checkedFrameCount(displaySet.source, displaySet.frameCount * count);
}

Grid plainGrid(const Index3& size, const Vec3& spacingMm, const Vec3& originMm) {
    return {size, {Mat3(Vec3(spacingMm.x, 0, 0), Vec3(0, spacingMm.y, 0), Vec3(0, 0, spacingMm.z)), originMm}};
}

void setGrid(DisplaySet& displaySet, const Grid& grid) {
    if (!grid.isUsable())
        throw FileError(displaySet.source, "the voxel size and directions span no volume",
                        "Correct them in the header, or export the file again.");
    displaySet.geometry = Geometry(grid);
}

std::optional<double> millimetresPer(std::string_view unit) {
    static const std::map<std::string, double> units{
        {"m", 1000},          {"meter", 1000}, {"metre", 1000},     {"cm", 10},          {"centimeter", 10},
        {"centimetre", 10},   {"mm", 1},       {"millimeter", 1},   {"millimetre", 1},   {"um", 1e-3},
        {"µm", 1e-3},         {"μm", 1e-3},    {"\\u00b5m", 1e-3},  {"micron", 1e-3},    {"micrometer", 1e-3},
        {"micrometre", 1e-3}, {"nm", 1e-6},    {"nanometer", 1e-6}, {"nanometre", 1e-6}, {"angstrom", 1e-7},
        {"in", 25.4},         {"inch", 25.4}};
    std::string name = lowerCase(trimmed(unit));
    if (name.size() > 4 && name.ends_with('s')) name.pop_back();
    const auto found = units.find(name);
    return found == units.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace trivox
