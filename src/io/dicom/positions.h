#pragma once

#include "io/dicom/slice.h"
#include "scene/presentation/slice_frame.h"

namespace trivox::dicom {

inline constexpr double kSamePositionMm = 0.002;

/// Parallel images, by where they lie along their normal.
class Positions {
public:
    /// There must be one.
    Positions(Slices slices, const Vec3& normal);

    std::size_t count() const { return images_.size(); }
    /// In the order of their keys.
    const std::vector<Slices>& images() const { return images_; }
    const std::vector<double>& depthsMm() const { return depthsMm_; }
    const Vec3& normal() const { return normal_; }
    Slices all() const;

    /// Images at one position.
    std::size_t most() const { return most_; }
    bool isBalanced() const { return fewest_ == most_; }
    /// The median; 0 for one position.
    double stepMm() const;
    /// How many of these lie within the other's range.
    std::size_t countWithin(const Positions& other) const;
    /// Whether they cover common ground beyond one position at a seam.
    bool overlaps(const Positions& other) const;
    std::size_t countSharedWith(const Positions& other) const;
    /// The images there; null when there are none.
    const Slices* at(double depthMm) const;

private:
    Vec3 normal_;
    std::vector<Slices> images_;
    std::vector<double> depthsMm_;
    std::size_t fewest_ = 0, most_ = 0;
};

/// How far one image lies beside another, in widths of the image.
double sideShiftOf(const Slice& a, const Slice& b);

/// In order of the key.
std::vector<Positions> groupedBy(const Positions& positions, const std::function<double(const Slice&)>& keyOf);
/// The same, but none when the key has one value.
std::vector<Positions> groupedBy(const Positions& positions, Key key);

}  // namespace trivox::dicom
