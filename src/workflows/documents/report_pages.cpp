#include <algorithm>
#include <climits>

#include "core/text.h"
#include "interaction/text/study_text.h"
#include "render/painter.h"
#include "workflows/documents/documents.h"

namespace trivox {
namespace {

/// Dark, so that a report beside an image does not dazzle.
class ReportPages final : public Pages {
public:
    ReportPages(const dicom::Report& report, const Identity& patient) {
        add({.text = report.title, .colour = Colour(1), .height = 17, .isBold = true}, 0);
        add({.text = joined({readableName(patient.patientName), patient.patientId, patient.studyDate}),
             .colour = kFaint},
            0);
        add({.text = report.status, .colour = kFaint}, 0);
        topPt_ += 8;
        int foldedDepth = INT_MAX;
        for (const dicom::Report::Line& line : report.lines) {
            if (line.depth > foldedDepth) continue;
            // It repeats each image's header, for many pages before the first finding.
            foldedDepth = line.isImageLibrary ? line.depth : INT_MAX;
            if (line.isImageLibrary) continue;

            const std::vector<std::string_view> parts = split(line.value, '\n');
            if (line.isHeading) topPt_ += 4;
            add({.text = joined({line.name, std::string(parts[0])}, ": "),
                 .colour = line.isHeading ? Colour(0.62, 0.78, 1) : Colour(0.92),
                 .isBold = line.isHeading},
                line.depth);
            for (const std::string_view part : std::span(parts).subspan(1))
                add({.text = std::string(part), .colour = Colour(0.92)}, line.depth + 1);
        }
    }

    int count() const override { return static_cast<int>(pages_.size()); }
    Vec2 size() const override { return kSizePt; }

    void paint(int page, const Vec2& corner, double pixelsPerPoint, Image& picture) const override {
        const Vec2 far = corner + kSizePt * pixelsPerPoint;
        Overlay overlay{
            Polygon{{corner, {far.x, corner.y}, far, {corner.x, far.y}}, Colour(0.11, 0.115, 0.13), {Colour(0.3)}}};
        for (Label label : pages_.at(page)) {
            label.position = corner + label.position * pixelsPerPoint;
            label.height *= pixelsPerPoint;
            if (label.position.y > -2 * label.height && label.position.y < picture.size.height)
                overlay.emplace_back(label);
        }
        burnIn(picture, overlay, 1);
    }

private:
    static constexpr Vec2 kSizePt{595, 842};
    static constexpr double kMarginPt = 26;
    static constexpr Colour kFaint{0.65};

    void add(Label label, int depth) {
        const double leftPt = kMarginPt + 14 * std::min(depth, 12);
        Label measured = label;
        // Sizes of letters are rounded, so lines come out a little longer at some scales.
        measured.maxWidth = 0.96 * (kSizePt.x - kMarginPt - leftPt);
        label.position.x = leftPt;
        for (const std::string& line : wrappedLinesOf(measured)) {
            if (topPt_ > kSizePt.y - 2 * kMarginPt) {
                pages_.emplace_back();
                topPt_ = kMarginPt;
            }
            label.text = line;
            label.position.y = std::exchange(topPt_, topPt_ + 1.35 * label.height);
            pages_.back().push_back(label);
            label.position.x = leftPt + 10;
        }
    }

    std::vector<std::vector<Label>> pages_{1};
    double topPt_ = kMarginPt;
};

}  // namespace

std::shared_ptr<const Pages> pagesOfReport(const dicom::Report& report, const Identity& patient) {
    return std::make_shared<const ReportPages>(report, patient);
}

}  // namespace trivox
