#include "interaction/figure_text.h"

#include <fmt/format.h>

#include "core/text.h"
#include "interaction/value_text.h"
#include "scene/layers.h"

namespace trivox {
namespace {

LengthUnit lengthUnitOf(const Figures& figures) {
    const DisplaySet& displaySet = *figures.layer->displaySet;
    if (figures.isInPixels) return {"px", 1};
    return displaySet.hasSpacing ? trivox::lengthUnitOf(displaySet) : LengthUnit{"mm", 1};
}

std::string areaText(const Figures& figures) {
    const LengthUnit unit = lengthUnitOf(figures);
    const double areaMm2 = figures[Quantity::Area];
    if (!figures.isInPixels && unit.mm == 1 && areaMm2 >= 100) return formatNumber(areaMm2 / 100, 3) + " cm²";
    return formatNumber(areaMm2 / (unit.mm * unit.mm), 3) + " " + unit.name + "²";
}

std::string shapeLineOf(const Figures& figures) {
    using enum Quantity;
    const auto length = [&](Quantity quantity) {
        const double inUnits = figures[quantity] / lengthUnitOf(figures).mm;
        return fmt::format("{:.{}f}", inUnits, inUnits < 1 ? 2 : 1);
    };
    const std::string unit = std::string(" ") + lengthUnitOf(figures).name;
    if (figures.has(Angle)) return fmt::format("{:.1f}°", figures[Angle]);
    if (figures.has(Diameter))
        return "Ø " + length(Diameter) + unit + (figures.has(Volume) ? "  " + volumeText(figures[Volume]) : "");
    std::string text =
        figures.has(Length) ? length(Length) + (figures.has(ShortAxis) ? " × " + length(ShortAxis) : "") + unit : "";
    if (figures.has(Area)) text += "  " + areaText(figures);
    return std::string(trimmed(text));
}

void addValueLines(const Figures& figures, bool namesSeries, std::vector<std::string>& lines) {
    using enum Quantity;
    const std::string units = shownUnitsOf(*figures.layer);
    const std::string name = namesSeries && units.empty() ? figures.layer->displaySet->modality + " " : "";
    const auto number = [&](Quantity quantity) {
        if (units == "SUV") return fmt::format("{:.2f}", figures[quantity]);
        return units == "HU" && quantity != Value ? formatNumber(std::round(10 * figures[quantity]) / 10, 6)
                                                  : formatNumber(figures[quantity], 4);
    };
    if (figures.has(Value))
        lines.push_back(units == "SUV" ? "SUV " + number(Value) : name + number(Value) + " " + units);
    if (!figures.has(Mean)) return;
    if (units == "SUV") {
        lines.push_back("SUVmax " + number(Maximum) + (figures.has(Peak) ? "  peak " + number(Peak) : ""));
        lines.push_back(fmt::format("Mean {} ± {}  min {}", number(Mean), number(StandardDeviation), number(Minimum)));
    } else {
        lines.push_back(fmt::format("{}Mean {} ± {} {}", name, number(Mean), number(StandardDeviation), units));
        lines.push_back(fmt::format("Min {}  max {}", number(Minimum), number(Maximum)) +
                        (figures.has(Peak) ? "  peak " + number(Peak) : ""));
    }
    if (figures.has(ThresholdVolume))
        lines.push_back(fmt::format("{}%: {}  mean {}", formatNumber(figures[ThresholdPercent], 3),
                                    volumeText(figures[ThresholdVolume]), number(ThresholdMean)));
}

/// The nearest of its kind within a centimetre, in a series that is not shown together with its own. May be null.
const Annotation* partnerOf(const Scene& scene, const Annotation& annotation) {
    const Layer& own = layerOfDisplaySet(scene, annotation.displaySet);
    const auto isPlaced = [&](const Layer& layer) {
        return isAligned(scene, layer) && layer.alignment.kind != Alignment::Kind::Centred;
    };
    const Annotation* nearest = nullptr;
    double nearestMm = 10;
    for (const Annotation& other : scene.annotations) {
        if (other.kind != annotation.kind || other.displaySet == annotation.displaySet) continue;
        const Layer& layer = layerOfDisplaySet(scene, other.displaySet);
        const double apartMm = glm::length(motionBetween(layer, own)(other.anchor()) - annotation.anchor());
        if (!isPlaced(own) || !isPlaced(layer) || layer.displaySet->modality != own.displaySet->modality ||
            areOfDifferentPatients(*layer.displaySet, *own.displaySet) || apartMm > nearestMm)
            continue;
        nearest = &other;
        nearestMm = apartMm;
    }
    return nearest;
}

std::string changeBetween(const Figures& from, const Figures& to) {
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

std::string changeLineOf(const Scene& scene, const Annotation& annotation) {
    const Annotation* from = partnerOf(scene, annotation);
    const Annotation* to = &annotation;
    if (from == nullptr) return "";
    const std::string& ownDate = to->displaySet->identity.studyDate;
    if (!ownDate.empty() && ownDate < from->displaySet->identity.studyDate) std::swap(from, to);
    const std::string change = changeBetween(figuresOf(scene, *from).back(), figuresOf(scene, *to).back());
    return change.empty() ? "" : fmt::format("#{} to #{}: {}", from->id, to->id, change);
}

std::string drawnOnText(const Figures& figures) {
    const Layer& layer = *figures.layer;
    const char* noun = layer.displaySet->kind == DisplaySetKind::Stack ? "Image" : "Frame";
    return joined(
        {figures.slabText(), layer.displaySet->frameCount > 1 ? fmt::format("{} {}", noun, layer.frame + 1) : ""});
}

std::string volumeText(double volumeMl) {
    return volumeMl < 0.01 ? formatNumber(1000 * volumeMl, 3) + " mm³" : formatNumber(volumeMl, 3) + " ml";
}

std::vector<std::string> figureLinesOf(const Scene& scene, const Annotation& annotation, bool isBrief) {
    const std::vector<Figures> all = figuresOf(scene, annotation);
    std::vector<std::string> lines;
    if (const std::string shape = shapeLineOf(all[0]); !shape.empty()) lines.push_back(shape);
    if (all[0].isOutsideRegions()) lines.emplace_back("Not within one calibrated region");
    const auto isSuv = [](const Figures& figures) { return suvFactorOf(*figures.layer).has_value(); };
    for (const Figures& figures : all) {
        if (isBrief && !isSuv(figures) && std::ranges::any_of(all, isSuv)) continue;
        addValueLines(figures, all.size() > 1, lines);
        if (figures.isPartial)
            lines.push_back("Partly outside the " + (figures.layer->displaySet->modality.empty()
                                                         ? "volume"
                                                         : figures.layer->displaySet->modality));
    }
    const auto hasFrames = [](const Figures& figures) { return figures.layer->displaySet->frameCount > 1; };
    const auto framed = std::ranges::find_if(all, hasFrames);
    if (const std::string on = drawnOnText(framed != all.end() ? *framed : all[0]); !on.empty() && !lines.empty())
        lines.push_back(on);
    return lines;
}

}  // namespace trivox
