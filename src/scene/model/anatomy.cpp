#include "scene/model/anatomy.h"

#include <list>
#include <mutex>

#include "scene/presentation/defaults.h"
#include "segmentation/automatic/body.h"
#include "segmentation/automatic/bone.h"
#include "segmentation/automatic/lungs.h"
#include "segmentation/terms.h"

namespace trivox {
namespace {

class FoundParts {
public:
    std::optional<RegionPtr> find(const VolumePtr& volume, AnatomyUse::Part part) {
        const std::scoped_lock lock(mutex_);
        entries_.remove_if([](const Entry& own) { return own.volume.expired(); });
        for (const Entry& own : entries_) {
            if (own.part == part && own.volume.lock() == volume) return own.region;
        }
        return std::nullopt;
    }

    void add(const VolumePtr& volume, AnatomyUse::Part part, const RegionPtr& region) {
        const std::scoped_lock lock(mutex_);
        entries_.push_back({volume, part, region});
    }

private:
    struct Entry {
        std::weak_ptr<const Volume> volume;
        AnatomyUse::Part part;
        RegionPtr region;
    };

    std::mutex mutex_;
    std::list<Entry> entries_;
};

FoundParts& foundParts() {
    static FoundParts parts;
    return parts;
}

std::optional<Region> regionOfPart(const Volume& volume, AnatomyUse::Part part, Job& job) try {
    if (part == AnatomyUse::Part::Table) return surroundingsOfBody(volume, job);

    if (part == AnatomyUse::Part::Bone) return boneOf(volume, job).region;
    const Lungs lungs = lungsOf(volume, job);
    return lungs.left | lungs.right;
} catch (const NothingFound&) {
    return std::nullopt;
}

}  // namespace

std::vector<AnatomyUse> anatomyUsesOf(const Layer& layer) {
    std::vector<AnatomyUse> uses = layer.volumeProperty.anatomy;
    if (layer.hidesTable) uses.insert(uses.begin(), AnatomyUse{});
    if (uses.empty() || !looksLikeCt(*layer.displaySet, *layer.volume) || !layer.displaySet->hasSpacing) return {};
    if (std::ranges::any_of(layer.segments(), isBone))
        std::erase_if(uses, [](const AnatomyUse& use) { return use.part == AnatomyUse::Part::Bone; });
    return uses;
}

std::optional<RegionPtr> foundPart(const VolumePtr& volume, AnatomyUse::Part part) {
    return foundParts().find(volume, part);
}

RegionPtr findPart(const VolumePtr& volume, AnatomyUse::Part part, Job& job) {
    if (const auto known = foundPart(volume, part)) return *known;
    std::optional<Region> region = regionOfPart(*volume->onRegularGrid(), part, job);
    foundParts().add(volume, part, region ? std::make_shared<const Region>(std::move(*region)) : nullptr);
    return *foundPart(volume, part);
}

RegionPtr removedUnder(const VolumePtr& volume, RegionPtr removed, const std::vector<AnatomyUse>& uses, Job& job) {
    for (const AnatomyUse& use : uses) {
        RegionPtr part = use.role == AnatomyUse::Role::Ghost ? nullptr : findPart(volume, use.part, job);
        if (!part) continue;
        if (use.role == AnatomyUse::Role::Alone) part = std::make_shared<const Region>(~*part);
        removed = removed ? std::make_shared<const Region>(*removed | *part) : part;
    }
    return removed;
}

}  // namespace trivox
