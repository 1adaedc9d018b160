#include "segmentation/editing.h"

#include "core/error.h"

namespace trivox {
namespace {

void setRegion(Segment& segment, const RegionPtr& before, Region after, const Geometry& geometry,
               SegmentAlgorithm algorithm) {
    if (after == *before) return;
    // What a method found and a user mended is neither's alone.
    SegmentCoding& coding = segment.coding;
    coding.algorithm = before->isEmpty() || coding.algorithm == algorithm ? algorithm : SegmentAlgorithm::SemiAutomatic;
    if (algorithm != SegmentAlgorithm::Manual && coding.algorithmName.empty()) coding.algorithmName = "Trivox";
    if (*segment.geometry != geometry) segment.geometry = std::make_shared<const Geometry>(geometry);
    segment.region = std::make_shared<const Region>(std::move(after));
    segment.contours = nullptr;
    segment.isAsRead = false;
}

}  // namespace

void refuseIfLocked(const Segment& segment) {
    if (segment.isLocked) throw FileError("The segment", "it is locked", "Unlock it in the Segment tab.");
}

void applyEdit(Segmentation& segmentation, int id, const SegmentEdit& edit, const Volume& volume, int frame,
               const EditMask& mask) {
    using enum SegmentEdit::Kind;
    Segment& segment = *segmentation.find(id);
    refuseIfLocked(segment);
    const Geometry& geometry = volume.geometry();
    const RegionPtr before = segment.on(geometry);
    const auto allowed = [&](const Region& region) {
        return mask.values ? region.withValues(volume, mask.values->x, mask.values->y) : region;
    };
    Region added = edit.kind == Remove ? Region(geometry.size()) : allowed(edit.region - *before);
    const Region taken = edit.kind == Add
                             ? Region(geometry.size())
                             : allowed(edit.kind == Remove ? *before & edit.region : *before - edit.region);
    // Cuts lie over everything else.
    const auto isRival = [&](const Segment& other) {
        return mask.overlap != Overlap::Allow && other.id != id && other.liesOn(frame) && !other.isCut &&
               !added.isEmpty();
    };
    for (const Segment& other : segmentation.segments) {
        if (isRival(other) && (other.isLocked || mask.overlap == Overlap::Avoid)) added = added - *other.on(geometry);
    }
    for (Segment& other : segmentation.segments) {
        if (!isRival(other) || other.isLocked || mask.overlap == Overlap::Avoid) continue;
        const RegionPtr own = other.on(geometry);
        setRegion(other, own, *own - added, geometry, edit.algorithm);
    }
    setRegion(segment, before, (*before - taken) | added, geometry, edit.algorithm);
}

}  // namespace trivox
