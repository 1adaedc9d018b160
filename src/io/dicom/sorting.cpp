#include "io/dicom/sorting.h"

#include <algorithm>

#include "io/dicom/angled_stacks.h"
#include "io/dicom/frame_sorting.h"

namespace trivox::dicom {
namespace {

/// Directions that differ by less move a pixel 250 mm away by under 0.1 mm.
constexpr double kDirectionTolerance = 4e-4;

/// Projections and clips each have their own window, sides and scale, and each dose is that of another beam or plan.
bool standsAlone(const Slice& slice) {
    const std::string& modality = slice.file->displaySet.modality;
    const bool hasFrames = slice.file->images.size() > 1;
    if (slice.image->placement) return hasFrames && (modality == "RTDOSE" || modality == "MG" || modality == "NM");
    return hasFrames || (modality != "OT" && modality != "CT" && modality != "MR" && modality != "SC");
}

/// Whether one viewport can page from one to the other.
bool areOfOneKind(const Slice& a, const Slice& b) {
    if (a.file != b.file && (standsAlone(a) || standsAlone(b))) return false;
    const auto kindOf = [](const Slice& slice) {
        const DisplaySet& set = slice.file->displaySet;
        return std::tuple_cat(
            std::tie(set.isShownInverted, set.hasOrientation, set.laterality, set.viewPosition, set.edgeLetters,
                     set.calibration.scale),
            std::tuple(slice.image->isScout, slice.file->format.isColour(), slice.image->placement.has_value()));
    };
    return kindOf(a) == kindOf(b);
}

bool canStack(const Slice& a, const Slice& b) {
    return a.image->size == b.image->size && glm::length(a.spacingMm() / b.spacingMm() - 1.0) < kDirectionTolerance &&
           glm::length(a.placement().alongRow - b.placement().alongRow) < kDirectionTolerance &&
           glm::length(a.placement().alongColumn - b.placement().alongColumn) < kDirectionTolerance;
}

std::vector<Slices> groupsOf(const Slices& slices, bool (*goTogether)(const Slice&, const Slice&)) {
    // Looking only so far back keeps the time linear when every image is a group of its own.
    constexpr std::ptrdiff_t kRecentGroups = 512;
    std::vector<Slices> groups;
    for (const Slice& slice : slices) {
        const auto oldest = groups.rbegin() + std::min(std::ssize(groups), kRecentGroups);
        const auto group =
            std::find_if(groups.rbegin(), oldest, [&](const Slices& g) { return goTogether(g[0], slice); });
        (group == oldest ? groups.emplace_back() : *group).push_back(slice);
    }
    return groups;
}

void addSetsOfOneKind(const Slices& slices, std::vector<Frames>& sets) {
    const bool mayBeAngled = slices[0].image->placement && !slices[0].image->isScout;
    std::vector<Slices> slabs;
    for (const Slices& parallel : groupsOf(slices, canStack)) {
        for (Frames& volume : sortIntoFrames(parallel)) {
            const bool isSlab = mayBeAngled && volume.stacks[0].size() == parallel.size();
            if (isSlab) slabs.push_back(std::move(volume.stacks[0]));
            if (!isSlab) sets.push_back(std::move(volume));
        }
    }
    while (auto stack = takeAngledStack(slabs)) sets.push_back(std::move(*stack));
    for (Slices& slab : slabs) sets.push_back({{std::move(slab)}});
}

/// By size and place. Numbers decide only between images that have no place.
bool comesBefore(const Frames& a, const Frames& b) {
    const auto rankOf = [](const Frames& frames) {
        const Slice& first = frames.stacks[0][0];
        const PatientPoint origin = first.placement().origin;
        const Vec3 normal = first.placement().normal();
        const auto size = frames.slabs.empty() ? std::ssize(frames.stacks[0]) : std::ssize(frames.stacks);
        return std::tuple_cat(std::tuple(-size, origin.z, origin.y, origin.x, normal.z, normal.y, normal.x,
                                         first.image->placement ? 0 : first.key(Key::Instance)),
                              std::tie(first.image->keys, first.file->displaySet.laterality, first.file->instance.uid,
                                       first.file->path()));
    };
    return rankOf(a) < rankOf(b);
}

}  // namespace

std::vector<Frames> sortIntoDisplaySets(const Slices& slices) {
    std::vector<Frames> sets;
    for (const Slices& kind : groupsOf(slices, areOfOneKind)) addSetsOfOneKind(kind, sets);
    std::ranges::stable_sort(sets, comesBefore);
    return sets;
}

}  // namespace trivox::dicom
