#include "interaction/text/finding_text.h"

#include <fmt/format.h>

#include "core/text.h"
#include "interaction/text/measurement_text.h"
#include "scene/measurement/image_place.h"
#include "scene/model/series.h"

namespace trivox {
namespace {

using FindingStatus = FindingTag::Status;

FindingStatus statusOf(const Observation& observation) {
    return observation.tag() ? observation.tag()->status : FindingStatus::Present;
}

bool hasFigures(FindingStatus status) {
    return status == FindingStatus::Present || status == FindingStatus::Progressed;
}

std::string axesTextOf(const Figures& figures) {
    const auto number = [](double mm) { return mm < 9.95 ? fmt::format("{:.1f}", mm) : fmt::format("{:.0f}", mm); };
    if (figures.longMm)
        return number(*figures.longMm) + (figures.shortMm ? " × " + number(*figures.shortMm) : "") + " mm";
    return figures.shortMm ? number(*figures.shortMm) + " mm short axis" : "";
}

std::string meanTextOf(const Figures& figures) {
    if (!figures.mean) return "";
    return joined(
        {"mean", figures.units == "HU" ? std::to_string(std::lround(*figures.mean)) : formatNumber(*figures.mean, 3),
         figures.units},
        " ");
}

std::string percentText(double percent) {
    return std::abs(percent) < 0.5 ? "0%" : fmt::format("{}{:.0f}%", percent < 0 ? "−" : "+", std::abs(percent));
}

struct Comparison {
    const DisplaySet* study = nullptr;  ///< The earlier.
    FindingStatus earlierStatus = FindingStatus::Present;
    Figures before, now;
    std::optional<Change> change;

    static std::optional<Comparison> of(const Scene& scene, const Observation& observation, Wait wait) {
        if (!observation.tag()) return std::nullopt;
        const Finding finding = findingOf(scene, observation);
        const Observation* earlier = finding.before(scene, observation.displaySet());
        const auto before = earlier != nullptr ? Figures::of(scene, *earlier, wait) : std::nullopt;
        const auto now = before ? Figures::of(scene, observation, wait) : std::nullopt;
        if (!now) return std::nullopt;
        const bool areMeasured = hasFigures(statusOf(*earlier)) && hasFigures(statusOf(observation));
        return Comparison{&earlier->displaySet(), statusOf(*earlier), *before, *now,
                          areMeasured ? Change::between(*before, *now, finding.tag().isNode) : std::nullopt};
    }

    /// It names the figure, unless that is the one that stands first anyway.
    std::string changeText() const {
        if (!change) return "";
        if (change->of == Change::Of::Mean)
            return joined({fmt::format("mean {}{}", change->to < change->from ? "−" : "+",
                                       formatNumber(std::abs(change->to - change->from), 3)),
                           now.units},
                          " ");
        return std::array{"", "short axis ", "SULpeak ", "SUVmax ", "volume "}[static_cast<std::size_t>(change->of)] +
               percentText(change->percent());
    }
};

std::string placeTextOf(const DisplaySet& displaySet, const std::optional<int>& image, bool isInAcquiredPlane) {
    return joined({displaySet.number != 0 ? fmt::format("series {}", displaySet.number) : "", displaySet.sideAndView(),
                   image ? fmt::format("{}image {}", isInAcquiredPlane ? "" : "reformatted near ", *image) : ""},
                  ", ");
}

std::string inBrackets(const std::string& text) {
    return text.empty() ? "" : "(" + text + ")";
}

}  // namespace

std::string titleOf(const FindingTag& tag) {
    return tag.name + (tag.isProposed ? "?" : "");
}

std::string briefTextOf(const Figures& figures, FindingStatus status) {
    std::string word = lowerCase(FindingTag::kStatusLabels[static_cast<std::size_t>(status)]);
    if (!hasFigures(status)) return word;
    std::string text = joined(
        {axesTextOf(figures), figures.uptake ? fmt::format("SUVmax {:.1f}", figures.uptake->maximum) : ""}, ", ");
    if (text.empty()) text = figures.volumeMl ? volumeText(*figures.volumeMl) : meanTextOf(figures);
    return joined({text, status == FindingStatus::Progressed ? word : ""}, ", ");
}

std::vector<std::string> phrasesOf(const Figures& figures) {
    const auto& uptake = figures.uptake;
    std::vector<std::string> phrases{
        axesTextOf(figures),
        figures.volumeMl && !(uptake && uptake->mtvMl == figures.volumeMl) ? volumeText(*figures.volumeMl) : "",
        meanTextOf(figures)};
    if (uptake) {
        phrases.push_back(fmt::format("SUVmax {:.1f}", uptake->maximum));
        if (uptake->peak) phrases.push_back(fmt::format("SUVpeak {:.1f}", *uptake->peak));
        if (const auto sul = figureOf(figures, Change::Of::SulPeak))
            phrases.push_back(fmt::format("SULpeak {:.1f}", *sul));
        if (uptake->mtvMl && uptake->tlg)
            phrases.insert(phrases.end(),
                           {"MTV " + volumeText(*uptake->mtvMl), "TLG " + formatNumber(*uptake->tlg, 3) + " g"});
    }
    std::erase(phrases, "");
    return phrases;
}

std::string placeTextOf(const Observation& observation, const Figures& figures) {
    return placeTextOf(observation.displaySet(), figures.image, figures.isInAcquiredPlane);
}

std::string shortChangeTextOf(const Scene& scene, const Observation& observation, Wait wait) {
    const auto compared = Comparison::of(scene, observation, wait);
    return compared ? compared->changeText() : "";
}

std::string changeTextOf(const Scene& scene, const Observation& observation) {
    const auto compared = Comparison::of(scene, observation, Wait::No);
    const std::string before = compared ? briefTextOf(compared->before, compared->earlierStatus) : "";
    return before.empty() ? "" : joined({"was " + before, compared->changeText()}, ", ");
}

std::string doublingTextOf(const Scene& scene, const Observation& observation, Wait wait) {
    const auto compared = Comparison::of(scene, observation, wait);
    const auto apart =
        compared && compared->change ? daysBetween(*compared->study, observation.displaySet()) : std::nullopt;
    const auto days = apart ? doublingDaysOf(compared->before, compared->now, *apart) : std::nullopt;
    if (!days) return "";
    return *days > 3650 ? "Volume doubling time over 10 years" : fmt::format("Volume doubling time {:.0f} days", *days);
}

std::string sentenceOf(const Scene& scene, const Observation& observation) {
    const Figures figures = Figures::of(scene, observation).value_or(Figures{});
    const bool isProposed = observation.tag() && !observation.isConfirmed();
    std::string sentence = joined({isProposed ? "" : observation.name(), briefTextOf(figures, statusOf(observation)),
                                   inBrackets(joined({placeTextOf(observation, figures), figures.caveat}, "; "))},
                                  " ");
    const auto compared = isProposed ? std::nullopt : Comparison::of(scene, observation, Wait::Yes);
    const std::string before = compared ? briefTextOf(compared->before, compared->earlierStatus) : "";
    if (before.empty()) return sentence;
    const std::string study = studyNameOf(scene, *compared->study);
    const char* word =
        study == compared->study->identity.studyDate ? "on " : (std::isdigit(study[0]) != 0 ? "" : "in ");
    return joined({sentence, fmt::format("was {} {}{}", before, word, study), compared->changeText()}, ", ");
}

std::string sentenceOf(const Scene& scene, const Annotation& annotation) {
    const LoadedSeries& series = seriesOf(scene, annotation.displaySet);
    const bool hasSize = series.displaySet->hasSpacing && !annotation.hasRegion() && canBeObservation(annotation);
    if (annotation.finding || hasSize) return sentenceOf(scene, Observation{&series, &annotation});
    const std::vector<Measurements> all = measurementsOf(scene, annotation);
    std::string figures = fmt::format("{}", fmt::join(measurementLinesOf(scene, annotation, false, Wait::Yes), "; "));
    for (std::size_t at = 0; (at = figures.find("  ", at)) != std::string::npos;) figures.replace(at, 2, ", ");
    const std::string place = placeTextOf(
        *series.displaySet,
        annotation.kind == AnnotationKind::Curve ? std::nullopt : imageNumberAt(*all[0].layer, annotation.anchor()),
        true);
    return joined({annotation.label, figures, inBrackets(joined({place, all.back().caveat()}, "; "))}, " ");
}

Graph historyOf(const Scene& scene, const Finding& finding, Wait wait) {
    std::vector<std::pair<double, Figures>> known;
    std::vector<double> goneDays;
    for (const Observation& own : finding.observations) {
        const auto days = daysBetween(finding.observations[0].displaySet(), own.displaySet());
        const auto figures = days && own.isConfirmed() ? Figures::of(scene, own, wait) : std::nullopt;
        if (figures && hasFigures(statusOf(own))) known.emplace_back(*days, *figures);
        if (figures && statusOf(own) == FindingStatus::Absent) goneDays.push_back(*days);
    }
    const auto change =
        known.empty() ? std::nullopt : Change::between(known[0].second, known.back().second, finding.tag().isNode);
    if (!change || known.size() + goneDays.size() < 2) return {};
    const auto index = static_cast<std::size_t>(change->of);
    Graph graph{std::array{"Long axis", "Short axis", "SULpeak", "SUVmax", "Volume", "Mean"}[index],
                "days",
                std::array<std::string, 6>{"mm", "mm", "g/ml", "g/ml", "ml", known[0].second.units}[index],
                {},
                true,
                change->of != Change::Of::Mean};
    for (const auto& [days, figures] : known) {
        if (const auto value = figureOf(figures, change->of)) graph.points.emplace_back(days, *value);
    }
    for (const double days : graph.startsAtZero ? goneDays : std::vector<double>{}) graph.points.emplace_back(days, 0);
    std::ranges::sort(graph.points, {}, [](const Vec2& point) { return point.x; });
    return graph;
}

std::vector<std::string> responseLinesOf(const Response& response) {
    if (response.assessments.empty()) return {};
    const recist::Assessment& now = response.assessments.back();
    const bool isBaseline = response.assessments.size() == 1;
    std::vector<std::string> lines;
    if (now.sumMm) {
        const auto against = [&](const char* name, const std::optional<double>& mm) {
            if (!mm || isBaseline) return std::string();
            const double percent = 100 * (*now.sumMm / *mm - 1);
            return fmt::format("{} {:.1f} mm{}", name, *mm,
                               *mm > 0 ? fmt::format(" ({}{:.1f}%)", percent < 0 ? "−" : "+", std::abs(percent)) : "");
        };
        lines.push_back(joined({fmt::format("Sum of targets {:.1f} mm", *now.sumMm),
                                against("baseline", now.baselineMm), against("nadir", now.nadirMm)},
                               ", ") +
                        ".");
    }
    if (now.category) {
        const auto index = static_cast<std::size_t>(*now.category);
        lines.push_back(fmt::format("Proposed: {} ({}), since {}.", recist::kCategoryLabels[index],
                                    recist::kCategoryNames[index], now.reason));
    } else {
        lines.emplace_back(isBaseline ? "This study is the baseline." : "No category is proposed.");
    }
    lines.insert(lines.end(), now.obstacles.begin(), now.obstacles.end());
    return lines;
}

std::vector<std::string> totalsLinesOf(const PetTotals& totals) {
    std::vector<std::string> lines;
    if (totals.lesionCount > 0)
        lines.push_back(fmt::format("Total MTV {} and TLG {} g, in {}.", volumeText(totals.mtvMl),
                                    formatNumber(totals.tlg, 3), counted(totals.lesionCount, "lesion")));
    if (!totals.liver) return lines;
    const Figures::Uptake& liver = *totals.liver;
    lines.push_back(fmt::format("Liver SUVmean {:.2f} ± {:.2f}{}.", liver.mean, liver.standardDeviation,
                                liver.leanShare ? fmt::format(", SULmean {:.2f}", liver.mean * *liver.leanShare) : ""));
    const auto least = totals.leastSulPeak();
    lines.push_back(least ? fmt::format("By PERCIST, a lesion is measurable from SULpeak {:.2f}.", *least)
                          : "SUL needs the patient's weight, height and sex.");
    return lines;
}

}  // namespace trivox
