#include "io/series_description.h"

namespace trivox {
namespace {

Json frameValuesOf(const DisplaySet& displaySet) {
    Json frames = Json::array();
    for (int frame = 0; frame < displaySet.frameCount; ++frame) {
        Json& own = frames.emplace_back(Json::object());
        if (displaySet.frames.empty()) continue;
        const FrameValues& values = displaySet.frames[frame].values;
        for (const FrameAxis& axis : kFrameAxes) {
            if (values.*axis.value) own[axis.key] = *(values.*axis.value);
        }
    }
    return frames;
}

}  // namespace

Json descriptionOf(const DisplaySet& displaySet, bool withIdentity) {
    const Index3 size = displaySet.geometry.size();
    const Vec3 spacing = displaySet.geometry.spacingMm();
    Json json{{"uid", displaySet.uid},
              {"description", displaySet.description},
              {"modality", displaySet.modality},
              {"size", {size.x, size.y, size.z}},
              {"spacing_mm", {spacing.x, spacing.y, spacing.z}},
              {"frames", displaySet.frameCount},
              {"frame_values", frameValuesOf(displaySet)},
              {"kind", displaySet.kindName()},
              {"units", displaySet.units},
              {"files", displaySet.files.size()},
              {"warnings", displaySet.warnings}};
    for (int frame = 0; frame < displaySet.frameCount; ++frame) {
        json["frame_units"].push_back(displaySet.unitsOf(frame));
        json["frame_labels"].push_back(displaySet.frames.empty() ? "" : displaySet.frames[frame].label);
    }
    const auto orNull = [](std::string_view text) { return text.empty() ? Json() : Json(text); };
    json["laterality"] = orNull(displaySet.laterality);
    json["view_position"] = orNull(displaySet.viewPosition);
    json["scale"] =
        orNull(displaySet.hasSpacing ? kScaleNames[static_cast<std::size_t>(displaySet.calibration.scale)] : "");
    if (displaySet.modality == "PT")
        json["suv_bw_factor"] = displaySet.suvBwFactor ? Json(*displaySet.suvBwFactor) : Json();
    if (withIdentity) json["patient_name"] = displaySet.identity.patientName;
    return json;
}

}  // namespace trivox
