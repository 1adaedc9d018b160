#include "workflows/documents/reading_report.h"

#include <cairo-pdf.h>
#include <fmt/format.h>

#include "core/text.h"
#include "interaction/overlays/plot_overlay.h"
#include "interaction/text/finding_text.h"
#include "interaction/text/study_text.h"
#include "render/painter.h"
#include "scene/measurement/vessel_figures.h"
#include "scene/model/series.h"
#include "workflows/documents/page_setter.h"
#include "workflows/presentation_export.h"

namespace trivox {
namespace {

constexpr Vec2 kPlotSize{245.5, 110};
constexpr Vec2 kKeyImageSize{245.5, 215};

const DisplaySet& reportedStudyOf(const Scene& scene) {
    return *scene.mainLayer().displaySet;
}

/// With their confirmed observations, up to the study.
std::vector<Finding> reportedFindingsOf(const Scene& scene) {
    std::vector<Finding> findings = findingsOf(scene);
    for (Finding& finding : findings) {
        std::erase_if(finding.observations, [&](const Observation& own) {
            return !own.isConfirmed() || areOfDifferentPatients(own.displaySet(), reportedStudyOf(scene)) ||
                   isEarlierStudy(scene, reportedStudyOf(scene), own.displaySet());
        });
    }
    std::erase_if(findings, [](const Finding& own) { return own.observations.empty(); });
    return findings;
}

std::vector<const Annotation*> otherMeasurementsOf(const Scene& scene) {
    std::vector<const Annotation*> all;
    for (const Annotation& own : scene.annotations) {
        const bool isMark = own.kind == AnnotationKind::Text || own.kind == AnnotationKind::Arrow ||
                            (own.kind == AnnotationKind::Curve && !own.lumen) ||
                            (own.finding && own.kind == AnnotationKind::Point);
        if (!isMark && (!own.finding || own.finding->isProposed) &&
            areOfOneStudy(*own.displaySet, reportedStudyOf(scene)))
            all.push_back(&own);
    }
    return all;
}

Overlay paperPlotOf(const Graph& graph) {
    Overlay plot = plotOverlay(graph, {{"", {0.1, 0.35, 0.7}, graph.points}}, kPlotSize, std::nullopt);
    for (OverlayItem& item : plot) {
        if (auto* label = std::get_if<Label>(&item))
            std::tie(label->colour, label->height) = std::pair(PageSetter::kFaintInk, 7.5);
    }
    return plot;
}

/// The ID stands first, where a long name cannot push it off, or a right-to-left one take it in.
std::string patientLineOf(const Scene& scene) {
    const Identity& patient = reportedStudyOf(scene).identity;
    const std::string line =
        joined({patient.patientId.empty() ? "" : "ID " + patient.patientId, readableName(patient.patientName)}, "   ");
    return !scene.display.showsIdentity ? "Without patient identity"
                                        : (line.empty() ? "The files name no patient" : line);
}

void setHead(const Scene& scene, PageSetter& setter) {
    const DisplaySet& study = reportedStudyOf(scene);
    const Identity& patient = study.identity;
    setter.addHeading("Imaging report", 17);
    setter.addText(patientLineOf(scene), PageSetter::kInk, 11.5, true);
    if (!scene.display.showsIdentity) return setter.addText(study.modality, PageSetter::kFaintInk);
    const auto named = [](const char* name, const std::string& value) { return value.empty() ? "" : name + value; };
    for (const std::string& line : {joined({named("Born ", patient.birthDate), named("Sex ", patient.sex)}, "   "),
                                    joined({joined({study.modality, study.studyDescription}, " "), patient.studyDate,
                                            named("Accession ", study.acquisition.accession), patient.institution},
                                           "   ")}) {
        if (!line.empty()) setter.addText(line, PageSetter::kFaintInk);
    }
}

std::vector<std::string> findingRowOf(const Scene& scene, const Finding& finding) {
    const FindingTag& tag = finding.tag();
    const auto cellOf = [&](const Observation& own) {
        const Figures figures = Figures::of(scene, own).value_or(Figures{});
        const FindingTag::Status status = own.tag()->status;
        const std::string all = status == FindingTag::Status::Present
                                    ? fmt::format("{}", fmt::join(phrasesOf(figures), "\n"))
                                    : briefTextOf(figures, status);
        return joined({all.empty() ? "present" : all, placeTextOf(own, figures), figures.caveat}, "\n");
    };
    const Observation* now = finding.in(reportedStudyOf(scene));
    const Observation* before = finding.before(scene, reportedStudyOf(scene));
    const std::string kind =
        joined({tag.role == FindingTag::Role::Other ? "" : FindingTag::kRoleLabels[static_cast<std::size_t>(tag.role)],
                tag.isNode ? "lymph node" : "", tag.organ},
               ", ");
    return {joined({tag.name, kind}, "\n"), now != nullptr ? cellOf(*now) : "not assessed",
            before != nullptr ? cellOf(*before) + "\n" + studyNameOf(scene, before->displaySet()) : "",
            now != nullptr
                ? joined({shortChangeTextOf(scene, *now, Wait::Yes), doublingTextOf(scene, *now, Wait::Yes)}, "\n")
                : ""};
}

void setResponse(const Scene& scene, PageSetter& setter) {
    const Response response = Response::of(scene).value_or(Response{});
    if (!response.studies.empty()) setter.addHeading("RECIST 1.1");
    std::vector<std::vector<std::string>> rows{{"Study", "Sum of targets", "Proposed category"}};
    for (std::size_t index = 0; index < response.studies.size(); ++index) {
        const recist::Assessment& own = response.assessments[index];
        rows.push_back({studyNameOf(scene, *response.studies[index]),
                        own.sumMm ? fmt::format("{:.1f} mm", *own.sumMm) : "",
                        own.category ? recist::kCategoryNames[static_cast<std::size_t>(*own.category)]
                                     : (index == 0 ? "baseline" : "none")});
    }
    if (rows.size() > 2) setter.addTable(rows, {0.27, 0.29, 0.44});
    for (const std::string& line : responseLinesOf(response)) setter.addText(line);
    const std::vector<std::string> totals =
        totalsLinesOf(PetTotals::of(scene, reportedStudyOf(scene)).value_or(PetTotals{}));
    if (!totals.empty()) setter.addHeading("PET");
    for (const std::string& line : totals) setter.addText(line);
}

void setFigures(const std::string& heading, const std::vector<PageSetter::Figure>& figures, const Vec2& size,
                PageSetter& setter) {
    if (figures.empty()) return;
    setter.addHeading(heading, 12, size.y + 50);
    setter.addFigures(figures, size);
}

std::vector<PageSetter::Figure> keyFiguresOf(const Scene& scene, const RenderFunction& render, Job& job) {
    std::vector<PageSetter::Figure> figures;
    job.beginStage("Rendering the key images", scene.keyImages.size());
    for (std::size_t index = 0; index < scene.keyImages.size(); ++index, job.advance()) {
        const KeyImage& key = scene.keyImages[index];
        const auto isForeign = [&](const Layer& own) {
            return areOfDifferentPatients(*own.displaySet, reportedStudyOf(scene));
        };
        if (!key.isOwn || std::ranges::any_of(key.viewport.layers, isForeign)) continue;
        Scene shown = sceneAtKeyImage(scene, index, job);
        shown.display.text = TextLevel::Minimal;
        const auto picture = std::make_shared<const Image>(
            takeScreenshot(shown, {false, {982, 860}, 2.4, true, scene.display.showsIdentity}, render));
        const DisplaySet& own = *key.viewport.base().displaySet;
        figures.push_back(
            {{Picture{picture, Vec2(0), kKeyImageSize}},
             joined({key.label, areOfOneStudy(own, reportedStudyOf(scene)) ? "" : studyNameOf(scene, own)}, ", ")});
    }
    return figures;
}

}  // namespace

ReadingReport ReadingReport::of(const Scene& whole, bool withIdentity, const RenderFunction& render, Job& job) {
    Scene scene = whole;
    scene.display.showsIdentity = withIdentity;
    PageSetter setter;
    setHead(scene, setter);
    if (const std::string text = notesOn(scene, scene.mainLayer().displaySet).reportText; !text.empty()) {
        setter.addSpace(10);
        setter.addText(text);
    }

    const std::vector<Finding> findings = reportedFindingsOf(scene);
    job.beginStage("Measuring", findings.size());
    std::vector<std::vector<std::string>> rows{{"Finding", "This study", "Before", "Change"}};
    std::vector<PageSetter::Figure> plots;
    for (const Finding& finding : findings) {
        rows.push_back(findingRowOf(scene, finding));
        if (const Graph history = historyOf(scene, finding, Wait::Yes); !history.points.empty())
            plots.push_back({paperPlotOf(history), finding.tag().name});
        job.advance();
    }
    if (!findings.empty()) setter.addHeading("Findings");
    if (!findings.empty()) setter.addTable(rows, {0.27, 0.29, 0.26, 0.18});
    const auto proposals = std::ranges::count_if(
        observationsIn(scene), [](const Observation& own) { return own.tag() && !own.isConfirmed(); });
    if (proposals > 0)
        setter.addText(fmt::format("Not confirmed, and so not compared: {}.", counted(proposals, "proposal")),
                       PageSetter::kFaintInk);
    setResponse(scene, setter);

    const std::vector<const Annotation*> others = otherMeasurementsOf(scene);
    if (!others.empty()) setter.addHeading("Measurements");
    for (const Annotation* own : others) {
        setter.addText(sentenceOf(scene, *own));
        if (const LumenProfilePtr lumen = lumenProfileOf(scene, *own); lumen && !lumen->sections.empty())
            plots.push_back({paperPlotOf(lumenGraphOf(*lumen)), own->label.empty() ? "Vessel" : own->label});
        job.throwIfCancelled();
    }
    setFigures("Key images", keyFiguresOf(scene, render, job), kKeyImageSize, setter);
    setFigures("Plots", plots, kPlotSize, setter);
    setter.addSpace(10);
    setter.addText("Made with Trivox, which is not a certified medical device.", PageSetter::kFaintInk, 7.5);
    return {std::move(setter).finish(
        joined({withIdentity ? reportedStudyOf(scene).identity.studyDate : "", patientLineOf(scene)}, "   "))};
}

std::string ReadingReport::pdf() const {
    std::string bytes;
    const auto append = [](void* into, const unsigned char* data, unsigned count) {
        static_cast<std::string*>(into)->append(reinterpret_cast<const char*>(data), count);
        return CAIRO_STATUS_SUCCESS;
    };
    const std::unique_ptr<cairo_surface_t, void (*)(cairo_surface_t*)> surface(
        cairo_pdf_surface_create_for_stream(append, &bytes, PageSetter::kSize.x, PageSetter::kSize.y),
        cairo_surface_destroy);
    cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_TITLE, "Imaging report");
    // The day of a report tells much about the day of the scan.
    cairo_pdf_surface_set_metadata(surface.get(), CAIRO_PDF_METADATA_CREATE_DATE, "1900-01-01");
    const std::unique_ptr<cairo_t, void (*)(cairo_t*)> cairo(cairo_create(surface.get()), cairo_destroy);
    for (const Overlay& page : pages) {
        printOverlay(cairo.get(), page);
        cairo_show_page(cairo.get());
    }
    cairo_surface_finish(surface.get());
    if (const cairo_status_t status = cairo_surface_status(surface.get()); status != CAIRO_STATUS_SUCCESS)
        throw FileError("The report", cairo_status_to_string(status),
                        "Check the fonts and the free memory, and try again.");
    return bytes;
}

Image ReadingReport::pictureOf(std::size_t page, double pixelsPerPoint) const {
    const glm::ivec2 size(PageSetter::kSize * pixelsPerPoint);
    Image image({size.x, size.y});
    std::ranges::fill(image.pixels, 0xFFFFFF);
    drawInto(image, [&](cairo_t* cairo) {
        cairo_scale(cairo, pixelsPerPoint, pixelsPerPoint);
        printOverlay(cairo, pages.at(page));
    });
    return image;
}

std::vector<std::string> reportSentencesOf(const Scene& scene) {
    std::vector<std::string> sentences;
    for (const Finding& finding : reportedFindingsOf(scene)) {
        const Observation* now = finding.in(reportedStudyOf(scene));
        sentences.push_back(now != nullptr ? sentenceOf(scene, *now) : finding.tag().name + " not assessed");
    }
    for (const Annotation* own : otherMeasurementsOf(scene)) sentences.push_back(sentenceOf(scene, *own));
    return sentences;
}

}  // namespace trivox
