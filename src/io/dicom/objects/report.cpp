#include "io/dicom/objects/report.h"

#include <dcmtk/dcmdata/dcdeftag.h>
#include <dcmtk/dcmdata/dcelem.h>
#include <fmt/format.h>

#include "core/text.h"
#include "io/dicom/charset.h"
#include "io/dicom/data_set.h"
#include "io/dicom/header.h"
#include "io/dicom/objects/facts.h"

namespace trivox::dicom {
namespace {

constexpr std::size_t kMostFiguresInLabel = 3;
constexpr std::string_view kImageLibraryCode = "111028";

std::string momentTextOf(const std::string& digits) {
    if (digits.size() < 12) return dateOf(digits);
    return fmt::format("{} {}:{}{}", dateOf(digits.substr(0, 8)), digits.substr(8, 2), digits.substr(10, 2),
                       digits.size() >= 14 && std::isdigit(digits[12]) != 0 ? ":" + digits.substr(12, 2) : "");
}

std::string codeValueOf(const Attributes& code) {
    return printable(code.text(code.has(DCM_CodeValue) ? DCM_CodeValue : DCM_LongCodeValue));
}

class TreeReader {
public:
    TreeReader(const Attributes& root, bool withIdentity, Report& report)
        : root_(root),
          characterSet_(root.text(DCM_SpecificCharacterSet)),
          withIdentity_(withIdentity),
          report_(report) {}

    std::string meaningOf(const Attributes& item, const DcmTagKey& sequence) const {
        const Attributes code = item.firstItem(sequence);
        return code.has(DCM_CodeMeaning) ? decodeText(code.text(DCM_CodeMeaning), characterSet_) : codeValueOf(code);
    }

    void readChildren(const Attributes& parent, int depth) {
        std::optional<std::string> label;
        for (const Attributes& item : parent.items(DCM_ContentSequence)) {
            const std::string type = item.text(DCM_ValueType);
            if (type.empty()) continue;
            if (type == "SCOORD" || type == "SCOORD3D") addMark(item, label ? *label : label.emplace(labelOf(parent)));
            if (type == "NUM") report_.numbers.push_back(numberOf(item));
            if (type == "IMAGE") addImage(item);
            const std::string name = meaningOf(item, DCM_ConceptNameCodeSequence);
            if (type == "CONTAINER" && !name.empty())
                report_.lines.push_back(
                    {depth, name, "", true,
                     codeValueOf(item.firstItem(DCM_ConceptNameCodeSequence)) == kImageLibraryCode});
            // UIDs and coordinates say nothing to a reader.
            if (const std::string value = valueOf(item, type);
                !value.empty() && (withIdentity_ || !identifies(item, type)))
                report_.lines.push_back({depth, name, value});
            readChildren(item, depth + 1);
        }
    }

private:
    static bool identifies(const Attributes& item, const std::string& type) {
        // Subject Name, Subject ID, Subject Birth Date, Mother of fetus and Accession Number.
        static const std::set<std::string> codes{"121029", "121030", "121031", "121036", "121022"};
        return type == "PNAME" || codes.contains(codeValueOf(item.firstItem(DCM_ConceptNameCodeSequence)));
    }

    std::string linesOf(const std::string& bytes) const {
        std::vector<std::string> lines;
        for (const std::string_view line : split(bytes, bytes.find('\n') != std::string::npos ? '\n' : '\r'))
            lines.push_back(decodeText(trimmed(line), characterSet_));
        return fmt::format("{}", fmt::join(lines, "\n"));
    }

    /// With what it is derived by, which tells a mean from a maximum.
    std::string nameOfNumber(const Attributes& item) const {
        std::string name = meaningOf(item, DCM_ConceptNameCodeSequence);
        for (const Attributes& child : item.items(DCM_ContentSequence)) {
            if (codeValueOf(child.firstItem(DCM_ConceptNameCodeSequence)) == "121401")
                name += ", " + meaningOf(child, DCM_ConceptCodeSequence);
        }
        return name;
    }

    Report::Number numberOf(const Attributes& item) const {
        const Attributes measured = item.firstItem(DCM_MeasuredValueSequence);
        const std::vector<double> values = measured.numbers(DCM_NumericValue);
        return {nameOfNumber(item), values.size() == 1 ? std::optional(values[0]) : std::nullopt,
                codeValueOf(measured.firstItem(DCM_MeasurementUnitsCodeSequence))};
    }

    std::string figureOf(const Attributes& item, int digits) const {
        const Attributes measured = item.firstItem(DCM_MeasuredValueSequence);
        std::vector<std::string> values;
        for (const double value : measured.numbers(DCM_NumericValue)) values.push_back(formatNumber(value, digits));
        if (values.empty()) return joined({"no value", meaningOf(item, DCM_NumericValueQualifierCodeSequence)}, ": ");
        std::string unit = codeValueOf(measured.firstItem(DCM_MeasurementUnitsCodeSequence));
        if (unit == "[hnsf'U]") unit = "HU";
        if (unit.find_first_of("[{") != std::string::npos) unit = meaningOf(measured, DCM_MeasurementUnitsCodeSequence);
        return joined({fmt::format("{}", fmt::join(values, ", ")), unit == "1" ? "" : unit}, " ");
    }

    std::string valueOf(const Attributes& item, const std::string& type) const {
        if (type == "TEXT") return linesOf(item.text(DCM_TextValue));
        if (type == "CODE") return meaningOf(item, DCM_ConceptCodeSequence);
        if (type == "NUM") return figureOf(item, 7);
        if (type == "DATE" || type == "DATETIME")
            return printable(momentTextOf(item.text(type == "DATE" ? DCM_Date : DCM_DateTime)));
        if (type == "TIME")
            return item.has(DCM_Time) ? printable(momentTextOf("00000000" + item.text(DCM_Time) + "00").substr(11))
                                      : "";
        std::string name = type == "PNAME" ? decodeText(item.text(DCM_PersonName), characterSet_) : "";
        std::ranges::replace(name, '^', ' ');
        return std::string(trimmed(name));
    }

    /// For coordinates below a number, that number. For those of a group, its finding and first numbers.
    std::string labelOf(const Attributes& parent) const {
        const auto lineOf = [&](const Attributes& number) { return nameOfNumber(number) + " " + figureOf(number, 4); };
        if (parent.text(DCM_ValueType) == "NUM") return lineOf(parent);
        std::string name;
        std::vector<std::string> figures;
        for (const Attributes& item : parent.items(DCM_ContentSequence)) {
            const std::string code = codeValueOf(item.firstItem(DCM_ConceptNameCodeSequence));
            // The Tracking Identifier, or else the Finding.
            if (code == "112039" || (code == "121071" && name.empty())) name = valueOf(item, item.text(DCM_ValueType));
            if (item.text(DCM_ValueType) == "NUM" && figures.size() < kMostFiguresInLabel)
                figures.push_back(lineOf(item));
        }
        return joined({name, fmt::format("{}", fmt::join(figures, "\n"))}, "\n");
    }

    /// An item may stand for another, which it names by its way down from the root.
    Attributes resolved(const Attributes& item) const {
        const std::vector<double> way = item.numbers(DCM_ReferencedContentItemIdentifier);
        Attributes at = way.empty() ? item : root_;
        for (std::size_t step = 1; step < way.size(); ++step) {
            const std::vector<Attributes> children = at.items(DCM_ContentSequence);
            at = way[step] >= 1 && way[step] <= static_cast<double>(children.size())
                     ? children[static_cast<std::size_t>(way[step]) - 1]
                     : Attributes();
        }
        return at;
    }

    void addMark(const Attributes& item, const std::string& label) {
        Report::Mark mark{label, printable(item.text(DCM_GraphicType))};
        const bool isInPatient = item.text(DCM_ValueType) == "SCOORD3D";
        const std::vector<double> numbers = item.numbers(DCM_GraphicData);
        const std::size_t stride = isInPatient ? 3 : 2;
        for (std::size_t at = 0; at + stride <= numbers.size(); at += stride)
            mark.points.push_back(
                glm::clamp(Vec3(numbers[at], numbers[at + 1], isInPatient ? numbers[at + 2] : 0), -1e6, 1e6));
        mark.frameOfReferenceUid = printable(item.text(DCM_ReferencedFrameOfReferenceUID));
        if (mark.points.empty()) return;
        if (isInPatient && !mark.frameOfReferenceUid.empty()) return report_.marks.push_back(mark);
        for (const Attributes& child : item.items(DCM_ContentSequence)) {
            const Attributes source = resolved(child);
            if (source.text(DCM_ValueType) != "IMAGE") continue;
            mark.image = imagesNamedIn(source.firstItem(DCM_ReferencedSOPSequence))[0];
            mark.image->frameInFile = std::max(mark.image->frameInFile, 0);
            report_.marks.push_back(mark);
        }
    }

    void addImage(const Attributes& item) {
        const Attributes named = item.firstItem(DCM_ReferencedSOPSequence);
        for (ImageReference image : imagesNamedIn(named)) {
            image.frameInFile = std::max(image.frameInFile, 0);
            report_.images.push_back(
                {image, printable(named.firstItem(DCM_ReferencedSOPSequence).text(DCM_ReferencedSOPInstanceUID))});
        }
    }

    Attributes root_;
    std::string characterSet_;
    bool withIdentity_;
    Report& report_;
};

}  // namespace

Report Report::of(const Attributes& data, bool withIdentity) {
    Report report;
    TreeReader reader(data, withIdentity, report);
    report.title = reader.meaningOf(data, DCM_ConceptNameCodeSequence);
    report.status = printable(lowerCase(joined(
        {data.text(DCM_PreliminaryFlag), data.text(DCM_CompletionFlag), data.text(DCM_VerificationFlag)}, ", ")));
    reader.readChildren(data, 0);
    for (const Attributes& study : data.items(DCM_CurrentRequestedProcedureEvidenceSequence)) {
        for (const Attributes& series : study.items(DCM_ReferencedSeriesSequence))
            report.seriesUids.insert(printable(series.text(DCM_SeriesInstanceUID)));
    }
    return report;
}

Report Report::read(const DisplaySet& object, bool withIdentity) {
    return of(Attributes(openFile(object.objectFile())->getDataset()), withIdentity);
}

std::string Report::text() const {
    std::string all;
    for (const Line& line : lines) {
        const std::string indent(2 * static_cast<std::size_t>(line.depth), ' ');
        all += fmt::format(
            "{}{}\n", indent,
            joined({line.name, fmt::format("{}", fmt::join(split(line.value, '\n'), "\n  " + indent))}, ": "));
    }
    return all;
}

std::string encapsulatedDocumentOf(const DisplaySet& object) {
    constexpr std::size_t kMostBytes = std::size_t{512} << 20;
    const auto file = openFile(object.objectFile());
    const Attributes data(file->getDataset());
    DcmElement* element = data.find(DCM_EncapsulatedDocument);
    if (element == nullptr || !element->isLeaf() || element->getLengthField() > kMostBytes)
        throw FileError(object.source, "it holds no document, or one of over 512 MB", kCopyAgain);
    std::string bytes(element->getLengthField(), '\0');
    if (element->getPartialValue(bytes.data(), 0, bytes.size()).bad())
        throw FileError(object.source, "its document is cut short", kCopyAgain);
    // DICOM pads to an even length.
    if (bytes.ends_with('\0')) bytes.pop_back();
    return bytes;
}

}  // namespace trivox::dicom
