#include <fmt/core.h>

#include <map>

#include "io/formats/formats.h"

namespace trivox {

std::string nrrdHeader(const VolumeLayout& layout) {
    static const std::map<SampleType, const char*> typeNames{
        {SampleType::UInt8, "uint8"},   {SampleType::Int16, "int16"},   {SampleType::UInt16, "uint16"},
        {SampleType::Int32, "int32"},   {SampleType::UInt32, "uint32"}, {SampleType::Float32, "float"},
        {SampleType::Float64, "double"}};
    const auto vectorText = [](const Vec3& v) { return fmt::format("({},{},{})", v.x, v.y, v.z); };
    int dimension = 0;
    std::string sizes;
    std::string kinds;
    std::string directions;
    const auto addAxis = [&](int size, const char* kind, const std::string& direction) {
        ++dimension;
        sizes += fmt::format(" {}", size);
        kinds += fmt::format(" {}", kind);
        directions += " " + direction;
    };
    if (layout.isColour) addAxis(3, "RGB-color", "none");
    if (layout.layerCount > 1) addAxis(layout.layerCount, "list", "none");
    for (int axis = 0; axis < 3; ++axis)
        addAxis(layout.grid.size[axis], "domain", vectorText(layout.grid.patientFromVoxel.linear[axis]));
    if (layout.frameCount > 1) addAxis(layout.frameCount, "list", "none");

    std::string text =
        fmt::format("NRRD0004\ntype: {}\ndimension: {}\nsizes:{}\nkinds:{}\nendian: little\nencoding: gzip\n",
                    typeNames.at(layout.type), dimension, sizes, kinds);
    if (layout.hasSpacing) {
        text += fmt::format("{}\nspace directions:{}\nspace origin: {}\nspace units: \"mm\" \"mm\" \"mm\"\n",
                            layout.hasOrientation ? "space: left-posterior-superior" : "space dimension: 3", directions,
                            vectorText(layout.grid.patientFromVoxel.offset));
    }
    if (!layout.notes.empty()) text += "notes:=" + layout.notes + "\n";
    return text + layout.labelTable + "\n";
}

}  // namespace trivox
