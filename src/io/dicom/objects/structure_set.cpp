#include "io/dicom/objects/structure_set.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"
#include "io/dicom/charset.h"

namespace trivox::dicom {
namespace {

constexpr const char* kExportSetAgain = "Export the structure set again from the program that made it.";

std::vector<Outline> outlinesIn(const Attributes& roi, std::size_t& pointCount, Job& job) {
    std::vector<Outline> outlines;
    int number = 0;
    for (const Attributes& contour : roi.items(DCM_ContourSequence)) {
        job.throwIfCancelled();
        ++number;
        if (!contour.text(DCM_ContourGeometricType).starts_with("CLOSED")) continue;
        const std::vector<double> numbers = contour.numbers(DCM_ContourData);
        const int stated = contour.integer(DCM_NumberOfContourPoints, static_cast<int>(numbers.size() / 3));
        if (numbers.empty() && !contour.has(DCM_ContourData) && stated == 0) continue;
        if (numbers.empty() || numbers.size() % 3 != 0 ||
            std::ranges::any_of(numbers, [](double own) { return std::abs(own) > 1e7; }))
            throw std::invalid_argument(fmt::format("its contour {} is no list of points", number));
        // One more or less is the first point again, which programs count differently.
        if (std::abs(stated - std::ssize(numbers) / 3) > 1)
            throw std::invalid_argument(
                fmt::format("its contour {} has {} points, and says {}", number, numbers.size() / 3, stated));
        pointCount += numbers.size() / 3;
        if (pointCount > Contours::kMostPoints)
            throw std::invalid_argument(
                fmt::format("the set has more than {} million points", Contours::kMostPoints / 1'000'000));
        Outline& outline = outlines.emplace_back();
        for (std::size_t at = 0; at < numbers.size(); at += 3)
            outline.push_back({numbers[at], numbers[at + 1], numbers[at + 2]});
    }
    return outlines;
}

/// By Referenced ROI Number.
std::multimap<int, Attributes> itemsByRoi(const Attributes& data, const DcmTagKey& sequence) {
    std::multimap<int, Attributes> items;
    for (const Attributes& item : data.items(sequence)) items.emplace(item.integer(DCM_ReferencedROINumber), item);
    return items;
}

/// A region of one or two contours has the spacing of those with more.
void shareSpacing(std::vector<Segment>& segments) {
    const auto levelsOf = [](const Segment& own) { return own.contours->levels().size(); };
    const Segment tallest = std::ranges::max(segments, {}, levelsOf);
    for (Segment& segment : segments) {
        if (levelsOf(segment) < 3)
            segment.contours =
                std::make_shared<const Contours>(segment.contours->outlines(), tallest.contours->gapMm());
    }
}

}  // namespace

Code codeIn(const Attributes& item, const std::string& characterSet) {
    return {printable(item.text(item.has(DCM_CodeValue) ? DCM_CodeValue : DCM_LongCodeValue)),
            printable(item.text(DCM_CodingSchemeDesignator)), decodeText(item.text(DCM_CodeMeaning), characterSet)};
}

SegmentAlgorithm algorithmNamed(const std::string& word) {
    const auto* found = std::ranges::find(kSegmentAlgorithmNames, lowerCase(word));
    return found != kSegmentAlgorithmNames.end() ? static_cast<SegmentAlgorithm>(found - kSegmentAlgorithmNames.begin())
                                                 : SegmentCoding{}.algorithm;
}

void addFactsOfStructureSet(const Attributes& data, ObjectFacts& facts) {
    const std::vector<Attributes> rois = data.items(DCM_StructureSetROISequence);
    for (const Attributes& roi : rois) {
        if (roi.has(DCM_ReferencedFrameOfReferenceUID))
            facts.frames.emplace(printable(roi.text(DCM_ReferencedFrameOfReferenceUID)), Rigid{});
    }
    if (rois.empty()) facts.obstacle = "It has no structures";
}

StructureSet readStructureSet(const DisplaySet& object, const std::string& frameOfReferenceUid, double usualGapMm,
                              Job& job) {
    const std::unique_ptr<DcmFileFormat> file = openFile(object.objectFile());
    const Attributes data(file->getDataset());
    const std::string characterSet = data.text(DCM_SpecificCharacterSet);
    const std::vector<Attributes> rois = data.items(DCM_StructureSetROISequence);
    if (rois.size() > kMaxSegments)
        throw FileError(object.source, fmt::format("it has more than {} structures", kMaxSegments),
                        "Export those that you need.");
    const auto contours = itemsByRoi(data, DCM_ROIContourSequence);
    const auto observations = itemsByRoi(data, DCM_RTROIObservationsSequence);
    StructureSet set;
    std::size_t pointCount = 0;
    std::size_t elsewhere = 0;
    std::size_t open = 0;
    job.beginStage("Reading contours", rois.size());
    for (const Attributes& roi : rois) {
        job.advance();
        const int number = roi.integer(DCM_ROINumber);
        const std::string frame = roi.text(DCM_ReferencedFrameOfReferenceUID);
        if (!frame.empty() && !frameOfReferenceUid.empty() && frame != frameOfReferenceUid) {
            ++elsewhere;
            continue;
        }
        Segment segment{0, number, decodeText(roi.text(DCM_ROIName), characterSet),
                        labelColour(set.segments.size() + 1)};
        segment.coding = {{},
                          {},
                          algorithmNamed(roi.text(DCM_ROIGenerationAlgorithm)),
                          decodeText(roi.text(DCM_ROIGenerationDescription), characterSet)};
        if (const auto observed = observations.find(number); observed != observations.end()) {
            segment.coding.category =
                codeIn(observed->second.firstItem(DCM_SegmentedPropertyCategoryCodeSequence), characterSet);
            segment.coding.type = codeIn(observed->second.firstItem(DCM_RTROIIdentificationCodeSequence), characterSet);
            // It would hide all the others.
            if (observed->second.text(DCM_RTROIInterpretedType) == "EXTERNAL") segment.in3d = SegmentIn3d::Hidden;
        }
        bool isDrawn = false;
        try {
            std::vector<Outline> outlines;
            for (auto [item, end] = contours.equal_range(number); item != end; ++item) {
                std::ranges::move(outlinesIn(item->second, pointCount, job), std::back_inserter(outlines));
                isDrawn = isDrawn || item->second.firstItem(DCM_ContourSequence).exists();
                if (const std::vector<double> rgb = item->second.numbers(DCM_ROIDisplayColor); rgb.size() == 3)
                    segment.colour = glm::clamp(Colour(rgb[0], rgb[1], rgb[2]) / 255.0, 0.0, 1.0);
            }
            segment.contours = std::make_shared<const Contours>(std::move(outlines), usualGapMm);
        } catch (const std::invalid_argument& error) {
            throw FileError(object.source, fmt::format("structure {} cannot be used: {}", number, error.what()),
                            kExportSetAgain);
        }
        open += isDrawn && segment.contours->levels().empty() ? 1 : 0;
        if (!segment.contours->levels().empty()) set.segments.push_back(std::move(segment));
    }
    if (set.segments.empty() && elsewhere > 0)
        throw FileError(object.source, "its structures were drawn in another frame of reference",
                        "Open the series that they belong to.");
    if (set.segments.empty()) throw FileError(object.source, "it has no closed contours", kExportSetAgain);
    shareSpacing(set.segments);
    if (open > 0) set.warnings.push_back("Points and open lines are not shown: " + counted(open, "structure") + ".");
    if (elsewhere > 0)
        set.warnings.push_back("In another frame of reference, and not shown: " + counted(elsewhere, "structure") +
                               ".");
    return set;
}

}  // namespace trivox::dicom
