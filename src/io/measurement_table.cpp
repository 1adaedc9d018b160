#include "io/measurement_table.h"

#include <fmt/format.h>

#include "core/text.h"
#include "io/json_document.h"
#include "scene/measurement/image_place.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

constexpr const char* kByteOrderMark = "\xEF\xBB\xBF";

std::string cellOf(const Json& value) {
    if (value.is_null()) return "";
    if (!value.is_string()) return fmt::format("{:.9g}", value.get<double>());
    const auto text = value.get<std::string>();
    const std::string lower = lowerCase(text);
    // A word with a number in it may be a date, such as "Mar 3".
    const bool mayBeDate =
        lower.find_first_of("0123456789") != std::string::npos && lower.size() > 3 &&
        std::string_view("jan feb mar apr may jun jul aug sep oct nov dec").find(lower.substr(0, 3)) % 4 == 0;
    const bool isPlain =
        text.empty() || (lower[0] >= 'a' && lower[0] <= 'z' && !mayBeDate && lower != "true" && lower != "false");
    std::string cell = isPlain ? "\"" : "\"'";
    for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
    return cell + "\"";
}

/// Tells studies apart without their dates.
std::string studyOf(const Scene& scene, const DisplaySet& displaySet) {
    const DisplaySet& main = *scene.mainLayer().displaySet;
    if (areOfDifferentPatients(displaySet, main)) return "other";
    if (&displaySet == &main || (!displaySet.studyUid.empty() && displaySet.studyUid == main.studyUid))
        return "current";
    const std::string& date = displaySet.identity.studyDate;
    const bool isSamePatient = matchPatients(displaySet.identity, main.identity) == PatientMatch::Same;
    return isSamePatient && !date.empty() && date < main.identity.studyDate ? "prior" : "other";
}

void addMeasurements(const Scene& scene, const Measurements& measurements, const PatientPoint& at, Json& row) {
    const DisplaySet& displaySet = *measurements.layer->displaySet;
    row.update(
        {{"study", studyOf(scene, displaySet)},
         {"modality", displaySet.modality},
         {"series_number", displaySet.number},
         {"frame", measurements.layer->frame},
         {"x", at.x},
         {"y", at.y},
         {"z", at.z},
         {"length_unit", measurements.isInPixels ? "px" : "mm"},
         {"value_unit", shownUnitsOf(*measurements.layer)},
         {"caveat", joined({areOfDifferentPatients(displaySet, *scene.mainLayer().displaySet) ? "Another patient" : "",
                            measurements.caveat()},
                           "; ")}});
    for (std::size_t index = 0; index < kQuantityNames.size(); ++index) {
        const auto quantity = static_cast<Quantity>(index);
        row[std::string(kQuantityNames[index])] = measurements.has(quantity) ? Json(measurements[quantity]) : Json();
    }
    row["laterality"] = displaySet.laterality;
    row["view_position"] = displaySet.viewPosition;
    const bool isOfSlab = measurements.slab.thicknessMm > 0;
    row["slab"] = isOfSlab ? Json(kSlabModeNames[static_cast<std::size_t>(measurements.slab.mode)]) : Json();
    row["slab_mm"] = isOfSlab ? Json(measurements.slab.thicknessMm) : Json();
    row["typed_weight_kg"] = measurements.layer->typedWeightKg ? Json(*measurements.layer->typedWeightKg) : Json();
    row["algorithm"] = Json();
    const auto image = imageNumberAt(*measurements.layer, at);
    row["image_number"] = image ? Json(*image) : Json();
}

void addFinding(const std::optional<FindingTag>& tag, Json& row) {
    const bool isConfirmed = tag && !tag->isProposed;
    row["finding"] = isConfirmed ? Json(tag->name) : Json();
    row["role"] = isConfirmed ? Json(FindingTag::kRoleNames[static_cast<std::size_t>(tag->role)]) : Json();
}

Json rowsOf(const Scene& scene) {
    Json rows = Json::array();
    for (const Annotation& annotation : scene.annotations) {
        for (const Measurements& measurements : measurementsOf(scene, annotation)) {
            const Rigid motion =
                motionNear(seriesOf(scene, annotation.displaySet), *measurements.layer, annotation.anchor());
            Json row{{"id", annotation.id}, {"label", annotation.label}, {"kind", annotation.info().id}};
            addMeasurements(scene, measurements, motion(annotation.anchor()), row);
            addFinding(annotation.finding, row);
            for (const PatientPoint& point : annotation.points)
                row["points"].push_back({motion(point).x, motion(point).y, motion(point).z});
            rows.push_back(std::move(row));
        }
    }
    // The main series first, as a saved scene has them.
    std::vector<LoadedSeries> all = scene.series;
    std::ranges::stable_partition(
        all, [&](const LoadedSeries& own) { return own.displaySet == scene.mainLayer().displaySet; });
    for (const LoadedSeries& listed : all) {
        const LoadedSeries& series = seriesOf(scene, listed.displaySet);
        for (const Segment& segment : series.segments()) {
            const std::optional<PatientPoint> inside = segment.isInTable() ? segment.inside() : std::nullopt;
            if (!inside) continue;
            for (const Measurements& measurements : measurementsOf(scene, series, segment)) {
                Json row{
                    {"id", segment.label}, {"label", segment.name}, {"kind", "segment"}, {"points", Json::array()}};
                addMeasurements(scene, measurements, samePlaceIn(series, *measurements.layer, *inside), row);
                addFinding(segment.finding, row);
                row["algorithm"] = kSegmentAlgorithmNames[static_cast<std::size_t>(segment.coding.algorithm)];
                rows.push_back(std::move(row));
            }
        }
    }
    return rows;
}

}  // namespace

std::string measurementsAsCsv(const Scene& scene) {
    std::vector<std::string_view> columns{"id", "label", "kind", "study",       "modality",   "series_number", "frame",
                                          "x",  "y",     "z",    "length_unit", "value_unit", "caveat"};
    // Programs may count on the places of the columns.
    const auto* later = &kQuantityNames[static_cast<std::size_t>(Quantity::SecondLength)];
    columns.insert(columns.end(), kQuantityNames.begin(), later);
    columns.insert(columns.end(), {"laterality", "view_position", "slab", "slab_mm", "typed_weight_kg", "algorithm",
                                   "image_number", "finding", "role"});
    columns.insert(columns.end(), later, kQuantityNames.end());
    std::string text = fmt::format("{}{}\r\n", kByteOrderMark, fmt::join(columns, ","));
    for (const Json& row : rowsOf(scene)) {
        for (const std::string_view column : columns)
            text += cellOf(row[std::string(column)]) + (column == columns.back() ? "\r\n" : ",");
    }
    return text;
}

std::string measurementsAsJson(const Scene& scene) {
    return jsonText({{"format", "trivox-measurements"}, {"version", 1}, {"measurements", rowsOf(scene)}});
}

std::string dvhsAsCsv(const std::vector<SegmentDvh>& all, const std::string& units) {
    std::string text = kByteOrderMark + cellOf(joined({"dose", units}, ", "));
    double highest = 0;
    for (const SegmentDvh& own : all) {
        text += "," + cellOf(own.name + (own.dvh.uncoveredMl > 0 ? ", ml within the dose" : ", ml"));
        highest = std::max(highest, own.dvh.maximum);
    }
    const double step = roundStepAbove(std::max(highest, 1e-6) / 1000);
    for (int row = 0; (row - 1) * step <= highest; ++row) {
        text += "\r\n" + cellOf(row * step);
        for (const SegmentDvh& own : all) text += "," + cellOf(own.dvh.volumeMlAt(row * step));
    }
    return text + "\r\n";
}

std::string plotAsCsv(const Graph& plot, const std::vector<PlotCurve>& others) {
    const bool hasAxis = plot.isOfFrames && plot.xLabel != "frame";
    std::string text = kByteOrderMark + cellOf(plot.isOfFrames ? "frame" : plot.xLabel) + "," +
                       cellOf(plot.yLabel.empty() ? "value" : plot.yLabel) + (hasAxis ? "," + cellOf(plot.xLabel) : "");
    for (const PlotCurve& other : others) text += "," + cellOf(other.name);
    const auto valueOf = [](const Vec2& point) { return "," + (std::isfinite(point.y) ? cellOf(point.y) : ""); };
    for (std::size_t row = 0; row < plot.points.size(); ++row) {
        const Vec2& point = plot.points[row];
        text += "\r\n" + (plot.isOfFrames ? cellOf(row + 1) : cellOf(point.x)) + valueOf(point) +
                (hasAxis ? "," + cellOf(point.x) : "");
        for (const PlotCurve& other : others) text += valueOf(other.points.at(row));
    }
    return text + "\r\n";
}

}  // namespace trivox
