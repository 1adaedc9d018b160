#include "interaction/text/measurement_text.h"

#include <fmt/format.h>

#include "core/text.h"
#include "interaction/text/finding_text.h"
#include "interaction/text/value_text.h"
#include "scene/model/registrations.h"
#include "scene/model/series.h"
#include "scene/model/suv.h"

namespace trivox {
namespace {

LengthUnit lengthUnitOf(const Measurements& measurements) {
    const DisplaySet& displaySet = *measurements.layer->displaySet;
    if (measurements.isInPixels) return {"px", 1};
    return displaySet.hasSpacing ? trivox::lengthUnitOf(displaySet) : LengthUnit{"mm", 1};
}

std::string areaText(const Measurements& measurements) {
    const LengthUnit unit = lengthUnitOf(measurements);
    const double areaMm2 = measurements[Quantity::Area];
    if (!measurements.isInPixels && unit.mm == 1 && areaMm2 >= 100) return formatNumber(areaMm2 / 100, 3) + " cm²";
    return formatNumber(areaMm2 / (unit.mm * unit.mm), 3) + " " + unit.name + "²";
}

std::string shapeLineOf(const Measurements& measurements) {
    using enum Quantity;
    const auto length = [&](Quantity quantity) {
        const double inUnits = measurements[quantity] / lengthUnitOf(measurements).mm;
        return fmt::format("{:.{}f}", inUnits, inUnits < 1 ? 2 : 1);
    };
    const std::string unit = std::string(" ") + lengthUnitOf(measurements).name;
    if (measurements.has(Angle)) return fmt::format("{:.1f}°", measurements[Angle]);
    if (measurements.has(Ratio))
        return fmt::format("{} / {}{} = {:.2f}", length(Length), length(SecondLength), unit, measurements[Ratio]);
    if (measurements.has(Diameter))
        return "Ø " + length(Diameter) + unit +
               (measurements.has(Volume) ? "  " + volumeText(measurements[Volume]) : "");
    std::string text = measurements.has(Length)
                           ? length(Length) + (measurements.has(ShortAxis) ? " × " + length(ShortAxis) : "") + unit
                           : "";
    if (measurements.has(Area)) text += "  " + areaText(measurements);
    return std::string(trimmed(text));
}

void addValueLines(const Measurements& measurements, bool namesSeries, std::vector<std::string>& lines) {
    using enum Quantity;
    const std::string units = shownUnitsOf(*measurements.layer);
    const std::string name = namesSeries && units.empty() ? measurements.layer->displaySet->modality + " " : "";
    const auto number = [&](Quantity quantity) {
        if (units == "SUV") return fmt::format("{:.2f}", measurements[quantity]);
        return units == "HU" && quantity != Value ? formatNumber(std::round(10 * measurements[quantity]) / 10, 6)
                                                  : formatNumber(measurements[quantity], 4);
    };
    if (measurements.has(Value))
        lines.push_back(units == "SUV" ? "SUV " + number(Value) : name + number(Value) + " " + units);
    if (!measurements.has(Mean)) return;
    if (units == "SUV") {
        lines.push_back("SUVmax " + number(Maximum) + (measurements.has(Peak) ? "  peak " + number(Peak) : ""));
        lines.push_back(fmt::format("Mean {} ± {}  min {}", number(Mean), number(StandardDeviation), number(Minimum)));
    } else {
        lines.push_back(fmt::format("{}Mean {} ± {} {}", name, number(Mean), number(StandardDeviation), units));
        lines.push_back(fmt::format("Min {}  max {}", number(Minimum), number(Maximum)) +
                        (measurements.has(Peak) ? "  peak " + number(Peak) : ""));
    }
    if (measurements.has(ThresholdVolume))
        lines.push_back(fmt::format("MTV ({}%) {}  mean {}", formatNumber(measurements[ThresholdPercent], 3),
                                    volumeText(measurements[ThresholdVolume]), number(ThresholdMean)));
}

/// The nearest of its kind within a centimetre, in another series of its study. May be null.
const Annotation* partnerOf(const Scene& scene, const Annotation& annotation) {
    const LoadedSeries& own = seriesOf(scene, annotation.displaySet);
    const Annotation* nearest = nullptr;
    double nearestMm = 10;
    for (const Annotation& other : scene.annotations) {
        if (other.kind != annotation.kind || other.displaySet == annotation.displaySet ||
            !areOfOneStudy(*other.displaySet, *annotation.displaySet))
            continue;
        const LoadedSeries& layer = seriesOf(scene, other.displaySet);
        const double apartMm = glm::length(samePlaceIn(layer, own, other.anchor()) - annotation.anchor());
        if (!areTrulyAligned(scene, own, layer) || layer.displaySet->modality != own.displaySet->modality ||
            apartMm > nearestMm)
            continue;
        nearest = &other;
        nearestMm = apartMm;
    }
    return nearest;
}

std::string changeBetween(const Measurements& from, const Measurements& to) {
    using enum Quantity;
    const auto percent = [&](const char* name, Quantity quantity) {
        return from.has(quantity) && to.has(quantity) && from[quantity] > 0
                   ? fmt::format("{} {:+.0f}%", name, 100 * (to[quantity] / from[quantity] - 1))
                   : "";
    };
    const std::string units = shownUnitsOf(*to.layer);
    if (!to.has(Mean)) return !from.isInPixels && !to.isInPixels ? percent("length", Length) : "";
    if (!from.has(Mean) || from.slab != to.slab || units != shownUnitsOf(*from.layer)) return "";
    if (units == "SUV") return joined({percent("SUVmax", Maximum), percent("peak", Peak)});
    return units == "HU" ? fmt::format("mean {:+.1f} HU", to[Mean] - from[Mean]) : "";
}

}  // namespace

std::string titleOf(const Annotation& annotation) {
    return annotation.finding ? titleOf(*annotation.finding) : annotation.label;
}

std::string changeLineOf(const Scene& scene, const Annotation& annotation) {
    if (annotation.finding) return changeTextOf(scene, {&seriesOf(scene, annotation.displaySet), &annotation});
    const Annotation* from = partnerOf(scene, annotation);
    if (from == nullptr) return "";
    const std::vector<Measurements> before = measurementsOf(scene, *from, Wait::No);
    const std::vector<Measurements> after = measurementsOf(scene, annotation, Wait::No);
    const std::string change =
        before[0].isPending || after[0].isPending ? "" : changeBetween(before.back(), after.back());
    return change.empty() ? "" : fmt::format("#{} to #{}: {}", from->id, annotation.id, change);
}

std::string drawnOnText(const Measurements& measurements) {
    const LoadedSeries& layer = *measurements.layer;
    const char* noun = layer.displaySet->kind == DisplaySetKind::Stack ? "Image" : "Frame";
    return joined(
        {measurements.slabText(), layer.displaySet->frameCount > 1 ? fmt::format("{} {}", noun, layer.frame + 1) : ""});
}

std::string volumeText(double volumeMl) {
    return volumeMl < 0.01 ? formatNumber(1000 * volumeMl, 3) + " mm³" : formatNumber(volumeMl, 3) + " ml";
}

std::vector<std::string> measurementLinesOf(const Scene& scene, const Annotation& annotation, bool isBrief, Wait wait) {
    const std::vector<Measurements> all = measurementsOf(scene, annotation, wait);
    std::vector<std::string> lines;
    if (const std::string shape = shapeLineOf(all[0]); !shape.empty()) lines.push_back(shape);
    if (all[0].isPending) {
        lines.emplace_back("…");
        return lines;
    }
    if (all[0].has(Quantity::DiameterStenosis)) {
        const Measurements& own = all[0];
        lines.push_back(fmt::format("Stenosis {:.0f}% by diameter, {:.0f}% by area", own[Quantity::DiameterStenosis],
                                    own[Quantity::AreaStenosis]));
        lines.push_back(fmt::format("Lumen {:.1f} mm, reference {:.1f} mm", own[Quantity::LeastLumen],
                                    own[Quantity::ReferenceLumen]));
    }
    if (all[0].isOutsideRegions()) lines.emplace_back("Not within one calibrated region");
    const auto isSuv = [](const Measurements& measurements) { return suvFactorOf(*measurements.layer).has_value(); };
    for (const Measurements& measurements : all) {
        if (isBrief && !isSuv(measurements) && std::ranges::any_of(all, isSuv)) continue;
        addValueLines(measurements, all.size() > 1, lines);
        if (measurements.isPartial)
            lines.push_back("Partly outside the " + (measurements.layer->displaySet->modality.empty()
                                                         ? "volume"
                                                         : measurements.layer->displaySet->modality));
    }
    const auto hasFrames = [](const Measurements& measurements) {
        return measurements.layer->displaySet->frameCount > 1;
    };
    const auto framed = std::ranges::find_if(all, hasFrames);
    if (const std::string on = drawnOnText(framed != all.end() ? *framed : all[0]); !on.empty() && !lines.empty())
        lines.push_back(on);
    return lines;
}

}  // namespace trivox
