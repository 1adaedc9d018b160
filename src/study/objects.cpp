#include "study/objects.h"

#include <fmt/core.h>

#include <algorithm>

namespace trivox {
namespace {

/// Anonymisers have given different patients the same UIDs.
bool mayBelongTo(const DisplaySet& object, const DisplaySet& images) {
    return matchPatients(object.identity, images.identity) != PatientMatch::Different;
}

}  // namespace

bool isDocument(const DisplaySet& object) {
    return (object.kind == DisplaySetKind::StructuredReport || object.kind == DisplaySetKind::Document) &&
           object.object.obstacle.empty();
}

std::vector<DisplaySetPtr> displaySetsFor(const Catalogue& catalogue, const DisplaySet& object) {
    const auto isReferenced = [&](const Instance& own) { return object.object.imageUids.contains(own.uid); };
    std::vector<DisplaySetPtr> found;
    for (const DisplaySetPtr& images : catalogue.displaySets) {
        const bool isMeant = std::ranges::any_of(images->instances, isReferenced) ||
                             object.object.frames.contains(images->frameOfReferenceUid);
        if (isMeant && images->segments.empty() && mayBelongTo(object, *images)) found.push_back(images);
    }
    return found;
}

std::map<ImageReference, ImagePlace> imagePlacesOf(const DisplaySetPtr& displaySet) {
    std::map<ImageReference, ImagePlace> places;
    for (int frame = 0; frame < displaySet->frameCount && displaySet->sourcesOf; ++frame) {
        int slice = 0;
        for (const SliceSource& source : displaySet->sourcesOf(frame))
            places.try_emplace(source.image, ImagePlace{displaySet, frame, slice++});
    }
    return places;
}

std::map<DisplaySetPtr, std::string> problemsOfObjects(const Catalogue& catalogue) {
    std::map<DisplaySetPtr, std::string> problems;
    if (catalogue.objects.empty()) return problems;
    std::multimap<std::string_view, const DisplaySet*> holders;
    for (const DisplaySetPtr& images : catalogue.displaySets) {
        holders.emplace(images->frameOfReferenceUid, images.get());
        for (const Instance& instance : images->instances) holders.emplace(instance.uid, images.get());
    }
    for (const DisplaySetPtr& own : catalogue.objects) holders.emplace(own->uid, own.get());
    for (const DisplaySetPtr& own : catalogue.objects) {
        const auto isMissing = [&](const std::string& uid) {
            const auto [first, end] = holders.equal_range(uid);
            return std::none_of(first, end, [&](const auto& holder) { return mayBelongTo(*own, *holder.second); });
        };
        const ObjectFacts& facts = own->object;
        const auto missing = std::ranges::count_if(facts.imageUids, isMissing);
        std::string& problem = problems[own] = facts.obstacle;
        if (!problem.empty()) continue;
        if (missing > 0) {
            problem = missing == std::ssize(facts.imageUids)
                          ? "Its images are missing"
                          : fmt::format("It lacks {} of its {} images", missing, facts.imageUids.size());
        } else if (std::ranges::any_of(facts.frames, [&](const auto& frame) { return isMissing(frame.first); })) {
            problem = "A series that it needs is missing";
        }
    }
    return problems;
}

std::optional<Rigid> registeredMotion(const DisplaySet& object, const DisplaySet& from, const DisplaySet& to) {
    const std::map<std::string, Rigid>& frames = object.object.frames;
    const auto source = frames.find(from.frameOfReferenceUid);
    const auto target = frames.find(to.frameOfReferenceUid);
    if (object.kind != DisplaySetKind::Registration || !object.object.obstacle.empty() || source == frames.end() ||
        target == frames.end() || source == target || !mayBelongTo(object, from) || !mayBelongTo(object, to) ||
        !from.hasOrientation || !to.hasOrientation)
        return std::nullopt;
    return target->second.inverse() * source->second;
}

}  // namespace trivox
