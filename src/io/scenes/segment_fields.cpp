#include "io/scenes/segment_fields.h"

#include <algorithm>

#include "io/scenes/packing.h"
#include "io/scenes/presentation_fields.h"

namespace trivox {
namespace {

void describeGeometry(Fields& fields, GeometryPtr& geometry) {
    Grid grid = fields.isReading() ? Grid{} : Grid{geometry->size(), geometry->grid().patientFromVoxel};
    std::vector<PatientPoint> origins;
    for (int k = 0; !fields.isReading() && !geometry->isRegular() && k < grid.size.z; ++k)
        origins.push_back(geometry->patientFromVoxel({0, 0, 1.0 * k}));
    Vec3 size(grid.size);
    fields.vector("size", size, 1, kMaxVoxelsPerAxis);
    grid.size = size;
    Mat3& axes = grid.patientFromVoxel.linear;
    for (int axis = 0; axis < 3; ++axis) fields.vector(std::array{"i", "j", "k"}[axis], axes[axis]);
    fields.vector("origin", grid.patientFromVoxel.offset);
    if (fields.holds("slices", !origins.empty())) fields.points("slices", origins, kMaxVoxelsPerAxis);
    if (!fields.isReading()) return;
    fields.require(grid.isUsable() && voxelCount(grid.size) <= kMaxVoxels, "is no possible grid");
    const auto isOutOfOrder = [&](const PatientPoint& a, const PatientPoint& b) {
        return glm::dot(b - a, grid.normalOf(2)) < 1e-6;
    };
    fields.require(origins.empty() || (std::ssize(origins) == grid.size.z && grid.size.z > 1 &&
                                       std::ranges::adjacent_find(origins, isOutOfOrder) == origins.end()),
                   "needs one place for each slice, in order");
    geometry = std::make_shared<const Geometry>(
        origins.empty() ? Geometry(grid) : Geometry::ofSlices(grid.size.x, grid.size.y, axes[0], axes[1], origins));
}

void describeCode(Fields& fields, const char* key, Code& code) {
    if (!fields.holds(key, !code.value.empty())) return;
    fields.object(key, [&](Fields& own) {
        own.text("value", code.value, 64);
        own.text("scheme", code.scheme, 16);
        own.text("meaning", code.meaning, 256);
    });
}

void describeContours(Fields& fields, ContoursPtr& contours) {
    std::string text = fields.isReading() ? "" : packed(contours->outlines());
    double gapMm = fields.isReading() ? 1 : contours->gapMm();
    fields.rawText("points", text);
    fields.number("gap_mm", gapMm, 1e-6, 1e6);
    if (!fields.isReading()) return;
    auto outlines = unpackedOutlines(text);
    fields.require(outlines.has_value(), "has damaged contours");
    try {
        contours = std::make_shared<const Contours>(std::move(*outlines), gapMm);
    } catch (const std::invalid_argument&) {
        fields.require(false, "has contours that are not flat and parallel");
    }
}

void describeLook(Fields& fields, Segment& segment) {
    fields.text("name", segment.name, 1000);
    fields.colour("color", segment.colour);
    fields.flag("shown", segment.isShown);
    fields.choice("in_3d", segment.in3d, kSegmentIn3dNames);
}

void describeSegment(Fields& fields, Segment& segment, const std::vector<GeometryPtr>& grids) {
    fields.whole("id", segment.id, 1, 1e9);
    fields.whole("label", segment.label, -5e9, 6e9);
    describeLook(fields, segment);
    if (fields.holds("look", segment.look != SegmentLook{}))
        fields.object("look", [&](Fields& own) { describeSegmentLook(own, segment.look); });
    fields.optional("finding", segment.finding, describeFinding);
    describeCode(fields, "category", segment.coding.category);
    describeCode(fields, "type", segment.coding.type);
    fields.choice("algorithm", segment.coding.algorithm, kSegmentAlgorithmNames);
    fields.text("algorithm_name", segment.coding.algorithmName);
    fields.text("origin", segment.origin);
    fields.flag("as_read", segment.isAsRead);
    fields.flag("cut", segment.isCut);
    if (fields.holds("overlay", segment.isOverlay)) fields.flag("overlay", segment.isOverlay);
    fields.flag("locked", segment.isLocked);
    if (fields.holds("frame", segment.frame.has_value()))
        fields.whole("frame", segment.frame.emplace(segment.frame.value_or(0)), 0, 1e9);
    if (fields.holds("contours", segment.contours != nullptr))
        fields.object("contours", [&](Fields& own) { describeContours(own, segment.contours); });
    std::size_t grid = fields.isReading() ? 0 : std::ranges::find_if(grids, [&](const GeometryPtr& own) {
                                                    return *own == *segment.geometry;
                                                }) - grids.begin();
    fields.require(!grids.empty(), "has no grid");
    fields.whole("grid", grid, 0, static_cast<double>(grids.size()) - 1);
    if (std::string text; !fields.isReading()) return fields.rawText("voxels", text = packed(*segment.region));
    segment.geometry = grids[grid];
    segment.region = regionIn(fields, "voxels");
    fields.require(segment.region->size() == segment.geometry->size(), "has voxels that do not fit its grid");
}

void describeStyle(Fields& fields, Segmentation& segmentation) {
    fields.flag("fill", segmentation.isFilled);
    fields.flag("outline", segmentation.isOutlined);
    fields.number("opacity", segmentation.opacity, 0, 1);
    fields.number("see_through", segmentation.seeThrough, 0, 1);
}

}  // namespace

RegionPtr regionIn(Fields& fields, const char* key) {
    std::string text;
    fields.rawText(key, text);
    auto region = unpackedRegion(text);
    fields.require(region.has_value(), "has a damaged mask");
    return std::make_shared<const Region>(std::move(*region));
}

void describeSegmentation(Fields& fields, Segmentation& segmentation) {
    describeStyle(fields, segmentation);
    fields.flag("cuts_slabs", segmentation.cutsSlabs);
    std::vector<GeometryPtr> grids;
    for (const Segment& segment : segmentation.segments) {
        if (std::ranges::none_of(grids, [&](const GeometryPtr& own) { return *own == *segment.geometry; }))
            grids.push_back(segment.geometry);
    }
    fields.list("grids", grids, kMaxSegments, describeGeometry);
    int lastId = 0;
    fields.list("segments", segmentation.segments, kMaxSegments, [&](Fields& own, Segment& segment) {
        describeSegment(own, segment, grids);
        own.require(std::exchange(lastId, segment.id) < segment.id, "needs an id above that of the one before");
    });
}

void describeLabelStyles(Fields& fields, Segmentation& style) {
    describeStyle(fields, style);
    fields.list("entries", style.segments, kMaxSegments, [](Fields& own, Segment& entry) {
        own.whole("value", entry.label, -5e9, 5e9);
        own.whole("sheet", entry.frame.emplace(entry.frame.value_or(0)), 0, 1e6);
        describeLook(own, entry);
    });
}

void describeFinding(Fields& fields, FindingTag& tag) {
    fields.text("uid", tag.uid, 64);
    fields.require(!tag.uid.empty() && tag.uid.find_first_not_of("0123456789.") == std::string::npos, "needs a UID");
    fields.text("name", tag.name, FindingTag::kMostNameBytes);
    fields.choice("role", tag.role, FindingTag::kRoleNames);
    fields.flag("node", tag.isNode);
    fields.text("organ", tag.organ, FindingTag::kMostNameBytes);
    fields.choice("status", tag.status, FindingTag::kStatusNames);
    fields.flag("proposed", tag.isProposed);
    fields.whole("earlier", tag.earlierCount, 0, 1e6);
}

}  // namespace trivox
