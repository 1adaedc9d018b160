#include "io/dicom/objects/tracked_findings.h"

#include <dcmtk/dcmdata/dcdeftag.h>

#include "analysis/curve.h"
#include "core/text.h"
#include "io/dicom/data_set.h"
#include "io/dicom/finding_codes.h"
#include "scene/findings/findings.h"
#include "scene/presentation/slicing.h"

namespace trivox::dicom {
namespace {

Attributes childNamed(const Attributes& parent, const Code& name) {
    for (const Attributes& child : parent.items(DCM_ContentSequence)) {
        const Attributes code = child.firstItem(DCM_ConceptNameCodeSequence);
        if (code.text(DCM_CodeValue) == name.value && code.text(DCM_CodingSchemeDesignator) == name.scheme)
            return child;
    }
    return Attributes();
}

template <class Enum, class Names>
std::optional<Enum> choiceIn(const Attributes& group, const Code& name, const Names& names) {
    const auto* found =
        std::ranges::find(names, childNamed(group, name).firstItem(DCM_ConceptCodeSequence).text(DCM_CodeValue));
    return found != names.end() ? std::optional(static_cast<Enum>(found - names.begin())) : std::nullopt;
}

std::optional<double> numberIn(const Attributes& group, const Code& name, double most) {
    const auto value = childNamed(group, name).firstItem(DCM_MeasuredValueSequence).number(DCM_NumericValue);
    return value ? std::optional(std::clamp(*value, 0.0, most)) : std::nullopt;
}

void addGraphics(const Attributes& parent, TrackedFindings::Entry& entry) {
    for (const Attributes& item : parent.items(DCM_ContentSequence)) {
        const std::string type = item.text(DCM_ValueType);
        if (type == "NUM") addGraphics(item, entry);
        if (!type.starts_with("SCOORD")) continue;
        entry.isInPixels = type == "SCOORD";
        const std::size_t stride = entry.isInPixels ? 2 : 3;
        const std::vector<double> numbers = item.numbers(DCM_GraphicData);
        for (std::size_t at = 0; at + stride <= numbers.size(); at += stride)
            entry.points.push_back(
                glm::clamp(Vec3(numbers[at], numbers[at + 1], entry.isInPixels ? 0.5 : numbers[at + 2]), -1e6, 1e6));
    }
}

std::optional<TrackedFindings::Entry> entryOf(const Attributes& group) {
    const FindingCodes codes;
    const auto role = choiceIn<FindingTag::Role>(group, codes.role, FindingTag::kRoleNames);
    const auto status = choiceIn<FindingTag::Status>(group, codes.status, FindingTag::kStatusNames);
    const auto kind = choiceIn<AnnotationKind>(group, codes.tool, kAnnotationNames);
    const std::string uid = childNamed(group, codes.trackingUid).text(DCM_UID);
    if (!role || !status || uid.empty() || uid.size() > 64 || uid.find_first_not_of("0123456789.") != std::string::npos)
        return std::nullopt;
    const auto textOf = [&](const Code& name) {
        return std::string(
            firstBytes(printable(childNamed(group, name).text(DCM_TextValue)), FindingTag::kMostNameBytes));
    };
    TrackedFindings::Entry entry;
    entry.tag = {
        uid,
        textOf(codes.trackingName),
        *role,
        childNamed(group, codes.site).firstItem(DCM_ConceptCodeSequence).text(DCM_CodeValue) == codes.node.value,
        textOf(codes.organ),
        *status,
        false,
        static_cast<int>(numberIn(group, codes.earlier, 1e6).value_or(0))};
    entry.kind = kind.value_or(entry.kind);
    entry.displaySetUid = joined({childNamed(group, codes.series).text(DCM_UID), textOf(codes.part)}, "#");
    entry.frame = std::max(static_cast<int>(numberIn(group, codes.frame, 1e9).value_or(1)) - 1, 0);
    entry.slab = {numberIn(group, codes.slab, 1e4).value_or(0),
                  choiceIn<SlabMode>(group, codes.slabMode, kSlabModeNames).value_or(Slab{}.mode)};
    if (const auto percent = numberIn(group, codes.threshold, 100)) entry.thresholdFraction = *percent / 100;
    const Attributes segment = childNamed(group, codes.segment).firstItem(DCM_ReferencedSOPSequence);
    entry.segmentationUid = segment.text(DCM_ReferencedSOPInstanceUID);
    entry.segmentNumber = segment.integer(DCM_ReferencedSegmentNumber);
    addGraphics(group, entry);
    return entry;
}

/// Those of the acquired slices, unless the points leave them.
SliceAxes axesThrough(const std::vector<PatientPoint>& points, const Geometry& geometry) {
    Vec3 normal(0);
    for (const PatientPoint& point : points) {
        const Vec3 own = glm::cross(points[std::min<std::size_t>(1, points.size() - 1)] - points[0], point - points[0]);
        if (glm::length(own) > glm::length(normal)) normal = own;
    }
    const SliceAxes acquired = acquiredAxes(geometry);
    if (glm::length(normal) < 1e-6 || glm::length(glm::cross(glm::normalize(normal), acquired.normal())) < 1e-3)
        return acquired;
    const SliceAxes standard = SliceAxes::of(orientationOf(normal));
    const Vec3 away = glm::normalize(glm::dot(normal, standard.normal()) < 0 ? -normal : normal);
    const Vec3 right = squaredTo(away, standard.right);
    return {right, glm::cross(away, right)};
}

}  // namespace

std::optional<Annotation> TrackedFindings::Entry::annotationOn(const DisplaySetPtr& displaySet,
                                                               const Geometry& geometry) const {
    using enum AnnotationKind;
    std::vector<PatientPoint> p;
    p.reserve(points.size());
    for (const Vec3& own : points)
        p.push_back(isInPixels ? geometry.patientFromVoxel(VoxelPoint::at(own - 0.5)) : PatientPoint::at(own));
    const std::size_t least =
        kind == Sphere
            ? 6
            : (kind == Ellipse || kind == Rectangle ? 4 : kAnnotations[static_cast<std::size_t>(kind)].leastPoints);
    if (p.size() < least || p.size() > kMaxAnnotationPoints + 1 || (least > 1 && p[0] == p[1])) return std::nullopt;
    Annotation made{0, kind, displaySet, p, kind == Sphere ? acquiredAxes(geometry) : axesThrough(p, geometry)};
    if (kind == Ellipse || kind == Rectangle) {
        const Vec3 right = squaredTo(made.axes.normal(), p[1] - p[0]);
        made.axes = {right, glm::cross(made.axes.normal(), right)};
        const Vec3 half = (p[3] - p[2]) / 2.0;
        made.points = kind == Ellipse ? std::vector{p[0] - half, p[1] + half} : std::vector{p[0], p[2]};
    } else if (kind == Sphere) {
        made.points = {midpointOf(p[0], p[1]), p[1]};
    } else {
        made.points.resize(kind == Polygon ? p.size() - 1 : least);
    }
    made.slab = slab;
    made.thresholdFraction = thresholdFraction.value_or(made.thresholdFraction);
    made.finding = tag;
    return made.isWhole() && canBeObservation(made) ? std::optional(made) : std::nullopt;
}

TrackedFindings TrackedFindings::read(const DisplaySet& object) {
    const auto file = openFile(object.objectFile());
    const Attributes root(file->getDataset());
    const FindingCodes codes;
    TrackedFindings tracked{
        {}, printableLines(childNamed(childNamed(root, codes.evaluations), codes.text).text(DCM_TextValue))};
    for (const Attributes& group : childNamed(root, {"126010", "DCM", ""}).items(DCM_ContentSequence)) {
        if (const auto entry = entryOf(group)) tracked.entries.push_back(*entry);
    }
    return tracked;
}

}  // namespace trivox::dicom
