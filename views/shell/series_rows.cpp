#include "views/shell/series_rows.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "interaction/text/value_text.h"
#include "scene/presentation/slicing.h"
#include "study/objects.h"

namespace trivox::views {
namespace {

constexpr Colour kWarningColour(1, 0.72, 0.25);

std::string countsOf(const DisplaySet& displaySet) {
    if (displaySet.pages) return counted(displaySet.frameCount, "page");
    if (displaySet.kind == DisplaySetKind::Stack) return counted(displaySet.frameCount, "image");
    if (displaySet.kind == DisplaySetKind::Clip) return "Clip of " + counted(displaySet.frameCount, "frame");
    const int images = displaySet.geometry.size()[acquiredAxis(displaySet.geometry)];
    return counted(images, "image") + (displaySet.frameCount > 1 ? fmt::format(" × {}", displaySet.frameCount) : "");
}

std::string planeOf(const DisplaySet& displaySet) {
    const int axis = acquiredAxis(displaySet.geometry);
    std::string text = joined({displaySet.modality, displaySet.sideAndView(), displaySet.isScout ? "scout" : ""}, " ");
    if (displaySet.isAngledStack()) return text + " angled";
    if (displaySet.hasOrientation && !displaySet.isScout && displaySet.modality != "MG")
        text += " " + lowerCase(nameOf(orientationOf(displaySet.geometry.grid().normalOf(axis))));
    if (displaySet.hasSpacing && displaySet.geometry.size()[axis] > 1)
        text += displaySet.geometry.isRegular() ? " " + lengthText(displaySet, displaySet.geometry.spacingMm()[axis])
                                                : ", uneven";
    return std::string(trimmed(text));
}

/// Whether anything is missing, at a glance.
SeriesRow summaryOf(const Catalogue& catalogue) {
    std::size_t files = catalogue.objects.size();
    for (const DisplaySetPtr& displaySet : catalogue.displaySets)
        files += displaySet->map ? 0 : displaySet->files.size();
    const std::size_t faults = std::ranges::count_if(catalogue.skipped, &SkippedFile::isFault);
    const std::string rest =
        faults > 0
            ? fmt::format("{} unreadable", faults)
            : (catalogue.skipped.empty() ? "none left out" : fmt::format("{} skipped", catalogue.skipped.size()));
    return {SeriesRow::Kind::Summary, nullptr,
            files == 0 && catalogue.skipped.empty() ? "" : counted(files, "file") + " read, " + rest, faults};
}

}  // namespace

Overlay listTitleOf(const std::string& text, double width) {
    return {Polyline{{{0, 1.5}, {width, 1.5}}, {Colour(0.3)}},
            Label{text, {6, 6}, {0, 0}, Colour(0.95), 12, true, width - 10}};
}

std::vector<SeriesRow> SeriesRow::allOf(const Catalogue& catalogue, const std::vector<KeyImage>& keyImages) {
    std::vector<SeriesRow> rows;
    std::map<DisplaySetPtr, std::string> problems = problemsOfObjects(catalogue);
    for (const trivox::Patient& patient : catalogue.patients()) {
        rows.push_back({Kind::Patient, patient.studies[0].series[0].displaySets[0]});
        // The latest is the one to be read.
        for (std::size_t left = patient.studies.size(); left > 0; --left) {
            const Study* study = &patient.studies[left - 1];
            std::vector<SeriesRow> own;
            for (const trivox::Series& series : study->series) {
                for (const DisplaySetPtr& displaySet : series.displaySets)
                    own.push_back({displaySet->load ? Kind::Series : Kind::Object, displaySet, problems[displaySet]});
            }
            std::ranges::stable_sort(own, {}, &SeriesRow::kind);
            if (!study->uid.empty()) rows.push_back({Kind::Study, own[0].displaySet});
            rows.insert(rows.end(), own.begin(), own.end());
        }
    }
    if (!rows.empty()) rows.push_back(summaryOf(catalogue));
    // Below, so that marking one moves no row under the pointer.
    if (!keyImages.empty()) rows.push_back({Kind::KeyImages});
    for (std::size_t index = 0; index < keyImages.size(); ++index)
        rows.push_back({Kind::KeyImage, keyImages[index].viewport.base().displaySet, keyImages[index].label, index});
    int top = 2;
    for (SeriesRow& row : rows) row.top = std::exchange(top, top + row.height());
    return rows;
}

int SeriesRow::height() const {
    if (kind == Kind::Series) return kThumbnailSide + 8;
    if (kind == Kind::Object || kind == Kind::KeyImage) return 36;
    return kind == Kind::Patient || kind == Kind::KeyImages ? 25 : 21;
}

Overlay SeriesRow::drawing(double width, bool showsIdentity) const {
    Overlay lines;
    const double left = kind == Kind::Series ? kThumbnailSide + 12 : 6;
    const auto add = [&](const std::string& line, const Colour& colour, bool keepsEnd = false) {
        lines.emplace_back(Label{line,
                                 {left, 3 + 16.0 * static_cast<double>(lines.size())},
                                 {0, 0},
                                 colour,
                                 11,
                                 false,
                                 width - left - 3,
                                 false,
                                 keepsEnd});
    };
    switch (kind) {
        case Kind::KeyImages:
            return listTitleOf("Key images", width);
        case Kind::Patient: {
            const std::string name =
                joined({readableName(displaySet->identity.patientName), displaySet->identity.patientId});
            return listTitleOf(name.empty() ? "No patient named" : (showsIdentity ? name : "Patient"), width);
        }
        case Kind::Study: {
            const std::string name =
                showsIdentity ? joined({displaySet->identity.studyDate, displaySet->studyDescription}) : "";
            add(name.empty() ? "Study" : name, {0.62, 0.74, 0.9});
            break;
        }
        case Kind::KeyImage: {
            const std::size_t colon = text.find(": ");
            add(text.substr(0, colon), Colour(0.95));
            if (showsIdentity)
                add(colon != std::string::npos ? text.substr(colon + 2)
                                               : joined({displaySet->identity.studyDate, displaySet->description}),
                    Colour(0.7));
            break;
        }
        case Kind::Object: {
            std::string name(displaySet->kindName());
            name[0] = static_cast<char>(std::toupper(name[0]));
            add(showsIdentity && !displaySet->description.empty() ? displaySet->description : name, Colour(0.95), true);
            add(text.empty() ? name : text, text.empty() ? Colour(0.7) : kWarningColour);
            break;
        }
        case Kind::Series:
            add(shownNameOf(*displaySet, showsIdentity), Colour(0.95), true);
            add(planeOf(*displaySet), Colour(0.7));
            add(countsOf(*displaySet), Colour(0.7));
            if (!displaySet->warnings.empty()) add(counted(displaySet->warnings.size(), "warning"), kWarningColour);
            if (displaySet->number != 0)
                lines.emplace_back(Label{.text = std::to_string(displaySet->number),
                                         .position = {7, 4},
                                         .colour = Colour(1),
                                         .height = 11,
                                         .isBold = true,
                                         .maxWidth = kThumbnailSide - 4,
                                         .hasPlate = true});
            break;
        case Kind::Summary:
            add(text, number > 0 ? kWarningColour : Colour(0.6));
    }
    return lines;
}

}  // namespace trivox::views
