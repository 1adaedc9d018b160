#include "io/dicom/positions.h"

#include <algorithm>
#include <map>

namespace trivox::dicom {

Positions::Positions(Slices slices, const Vec3& normal) : normal_(normal) {
    const auto depthOf = [&](const Slice& slice) { return glm::dot(slice.placement().origin.vec(), normal); };
    std::ranges::sort(slices, {}, depthOf);
    for (Slice& slice : slices) {
        if (images_.empty() || depthOf(slice) > depthsMm_.back() + kSamePositionMm) {
            images_.emplace_back();
            depthsMm_.push_back(depthOf(slice));
        }
        images_.back().push_back(std::move(slice));
    }
    for (Slices& here : images_) {
        std::ranges::sort(here, [](const Slice& a, const Slice& b) {
            const auto order = a.image->keys <=> b.image->keys;
            return std::is_neq(order) ? std::is_lt(order)
                                      : std::tie(a.file->instance.uid, a.file->path()) <
                                            std::tie(b.file->instance.uid, b.file->path());
        });
    }
    fewest_ = std::ranges::min_element(images_, {}, &Slices::size)->size();
    most_ = std::ranges::max_element(images_, {}, &Slices::size)->size();
}

Slices Positions::all() const {
    Slices slices;
    for (const Slices& here : images_) slices.insert(slices.end(), here.begin(), here.end());
    return slices;
}

double Positions::stepMm() const {
    std::vector<double> gapsMm;
    for (std::size_t index = 1; index < count(); ++index) gapsMm.push_back(depthsMm_[index] - depthsMm_[index - 1]);
    if (gapsMm.empty()) return 0;
    const auto middle = gapsMm.begin() + (std::ssize(gapsMm) - 1) / 2;
    std::ranges::nth_element(gapsMm, middle);
    return *middle;
}

std::size_t Positions::countWithin(const Positions& other) const {
    return std::ranges::upper_bound(depthsMm_, other.depthsMm_.back() + kSamePositionMm) -
           std::ranges::lower_bound(depthsMm_, other.depthsMm_.front() - kSamePositionMm);
}

bool Positions::overlaps(const Positions& other) const {
    return countWithin(other) >= std::min<std::size_t>(count(), 2) ||
           other.countWithin(*this) >= std::min<std::size_t>(other.count(), 2);
}

std::size_t Positions::countSharedWith(const Positions& other) const {
    return std::ranges::count_if(depthsMm_, [&](double depthMm) { return other.at(depthMm) != nullptr; });
}

const Slices* Positions::at(double depthMm) const {
    const auto next = std::ranges::lower_bound(depthsMm_, depthMm - kSamePositionMm);
    return next != depthsMm_.end() && *next <= depthMm + kSamePositionMm ? &images_[next - depthsMm_.begin()] : nullptr;
}

double sideShiftOf(const Slice& a, const Slice& b) {
    const Placement own = a.placement();
    const Vec3 way = b.placement().origin - own.origin;
    // Tiny images would pass for stations after the least drift.
    const Vec2 sidesMm = glm::max(Vec2(a.image->size), 16.0) * a.spacingMm();
    return glm::length(Vec2(glm::dot(way, own.alongRow), glm::dot(way, own.alongColumn)) / sidesMm);
}

std::vector<Positions> groupedBy(const Positions& positions, const std::function<double(const Slice&)>& keyOf) {
    std::map<double, Slices> groups;
    for (const Slices& here : positions.images()) {
        for (const Slice& slice : here) groups[keyOf(slice)].push_back(slice);
    }
    std::vector<Positions> result;
    result.reserve(groups.size());
    for (auto& [key, slices] : groups) result.emplace_back(std::move(slices), positions.normal());
    return result;
}

std::vector<Positions> groupedBy(const Positions& positions, Key key) {
    const double first = positions.images()[0][0].key(key);
    const bool isConstant = std::ranges::all_of(positions.images(), [&](const Slices& here) {
        return std::ranges::all_of(here, [&](const Slice& slice) { return slice.key(key) == first; });
    });
    if (isConstant) return {};
    return groupedBy(positions, [key](const Slice& slice) { return slice.key(key); });
}

}  // namespace trivox::dicom
