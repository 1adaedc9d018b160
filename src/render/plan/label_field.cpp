#include "render/plan/label_field.h"

#include <algorithm>
#include <array>

#include "core/job.h"

namespace trivox {
namespace {

constexpr int kBlurReach = 3;
constexpr int kTaps = 2 * kBlurReach + 1;
constexpr int kStored = LabelField::kStoredSide;
constexpr int kWindow = kStored + 2 * kBlurReach;
constexpr int kRowLanes = 16;

/// They add up to 32, so that three passes fit 16 bits.
using BlurWeights = std::array<std::uint16_t, kTaps>;
using BlurRow = std::array<std::uint16_t, kRowLanes>;

/// Thick slices leave terraces many pixels wide, so the finer axes are blurred farther.
std::array<BlurWeights, 3> blurWeightsFor(const Vec3& spacingMm) {
    std::array<BlurWeights, 3> weights{};
    for (int axis = 0; axis < 3; ++axis) {
        const bool isFine = 1.8 * spacingMm[axis] < spacingMm[dominantAxis(spacingMm)];
        weights[axis] = isFine ? BlurWeights{2, 4, 6, 8, 6, 4, 2} : BlurWeights{0, 2, 8, 12, 8, 2, 0};
    }
    return weights;
}

/// The labels round one row of bricks.
class BrickRow {
public:
    BrickRow(int bricks, const std::array<BlurWeights, 3>& weights)
        : weights_(weights),
          width_(bricks * LabelField::kBrickSide + kRowLanes),
          labels_(static_cast<std::size_t>(width_) * kWindow * kWindow),
          changes_(width_) {}

    /// From the larger regions to the smaller. `first` is the first brick's first voxel.
    void fill(const std::vector<const LabelledRegion*>& regions, const Index3& first, const VoxelBox& box) {
        std::ranges::fill(labels_, 0);
        std::ranges::fill(changes_, 0);
        const Index3 start = first - kBlurReach;
        for (int place = 0; place < kWindow * kWindow; ++place) {
            const int y = place % kWindow;
            const int z = place / kWindow;
            const Index3 voxel = glm::clamp(start + Index3(0, y, z), box.low, box.end - 1);
            std::uint16_t* row = rowAt(y, z);
            for (const LabelledRegion* own : regions) {
                if (voxel != glm::clamp(voxel, Index3(voxel.x, 0, 0), own->region->size() - 1)) continue;
                for (const Region::Run& run : own->region->row(voxel.y, voxel.z)) {
                    std::fill(row + (run.first <= box.low.x ? 0 : run.first - start.x),
                              row + (run.end >= box.end.x ? width_ : run.end - start.x), own->label);
                }
            }
        }
        const std::uint16_t* __restrict middle = rowAt(kBlurReach, kBlurReach);
        std::uint16_t* __restrict changes = changes_.data();
        for (int z = kSpare; z < kWindow - kSpare; ++z) {
            for (int y = kSpare; y < kWindow - kSpare; ++y) {
                const std::uint16_t* __restrict row = rowAt(y, z);
                for (int x = 0; x < width_; ++x) changes[x] |= row[x] ^ middle[x];
            }
        }
    }

    /// Nothing unless the brick is even.
    std::optional<int> evenLabelOf(int brick) const {
        const int left = brick * LabelField::kBrickSide;
        const std::uint16_t* middle = rowAt(kBlurReach, kBlurReach) + left;
        for (int x = kSpare; x < kWindow - kSpare; ++x) {
            if (changes_[left + x] != 0 || middle[x] != middle[kSpare]) return std::nullopt;
        }
        return middle[kSpare];
    }

    /// Returns the lowest and the highest label.
    glm::ivec2 addWords(int brick, std::vector<std::uint16_t>& words) const {
        const int left = brick * LabelField::kBrickSide;
        std::array<std::uint16_t, kStored * kStored * kStored> own{};
        for (int row = 0; row < kStored * kStored; ++row) {
            std::copy_n(rowAt(row % kStored + kBlurReach, row / kStored + kBlurReach) + left + kBlurReach, kStored,
                        &own[row * kStored]);
        }
        words.resize(words.size() + own.size());
        std::uint16_t* into = &*(words.end() - own.size());
        glm::ivec2 range(LabelField::kMostLabels, 0);
        for (std::size_t next = 0; next < own.size(); ++next) {
            if (into[next] != 0) continue;
            const std::uint16_t label = own[next];
            range = {std::min<int>(range[0], label), std::max<int>(range[1], label)};
            const auto shares = blurred(left, label);
            for (std::size_t row = next / kStored; row < shares.size(); ++row) {
                for (std::size_t x = 0, at = row * kStored; x < kStored; ++x, ++at)
                    into[at] =
                        own[at] == label ? label << LabelField::kMarginBits | marginOf(shares[row][x]) : into[at];
            }
        }
        return range;
    }

private:
    static constexpr int kSpare = kBlurReach - LabelField::kEvenReach;

    /// A blur would wear a thin part away, so one that it leaves faint gets a margin again.
    static int marginOf(int share) {
        constexpr int kHalf = 16384;
        return std::clamp(std::max(share - kHalf, 2 * (kHalf * 3 / 4 - share)) / 128, 2, LabelField::kFullMargin);
    }

    std::uint16_t* rowAt(int y, int z) { return &labels_[static_cast<std::size_t>(z * kWindow + y) * width_]; }
    const std::uint16_t* rowAt(int y, int z) const {
        return &labels_[static_cast<std::size_t>(z * kWindow + y) * width_];
    }

    /// The share of a label round each voxel of a brick, out of 32768.
    std::array<BlurRow, kStored * kStored> blurred(int left, std::uint16_t label) const {
        std::array<BlurRow, kStored * kStored> shares{};
        for (int z = 0; z < kStored; ++z) {
            std::array<BlurRow, kWindow> plane{};
            for (int y = 0; y < kWindow; ++y) {
                for (int tap = 0; tap < kTaps; ++tap) {
                    const std::uint16_t* row = rowAt(y, z + tap) + left;
                    const std::uint16_t weight = weights_[2][tap];
                    for (int x = 0; x < kRowLanes; ++x) plane[y][x] += row[x] == label ? weight : 0;
                }
            }
            for (int y = 0; y < kStored; ++y) {
                std::array<std::uint16_t, 2 * kRowLanes> row{};
                for (int tap = 0; tap < kTaps; ++tap) {
                    for (int x = 0; x < kRowLanes; ++x) row[x] += plane[y + tap][x] * weights_[1][tap];
                }
                for (int tap = 0; tap < kTaps; ++tap) {
                    for (int x = 0; x < kRowLanes; ++x) shares[z * kStored + y][x] += row[x + tap] * weights_[0][tap];
                }
            }
        }
        return shares;
    }

    std::array<BlurWeights, 3> weights_;
    int width_;
    std::vector<std::uint16_t> labels_;
    std::vector<std::uint16_t> changes_;  ///< Not 0 where a column has more than one label.
};

}  // namespace

LabelField LabelField::of(std::vector<LabelledRegion> regions, const Grid& grid, const VoxelBox& box) {
    std::ranges::stable_sort(regions, std::greater(), [](const LabelledRegion& own) { return own.region->count(); });
    std::vector<VoxelBox> bounds;
    bounds.reserve(regions.size());
    for (const LabelledRegion& own : regions) bounds.push_back(own.region->bounds());

    LabelField field;
    field.grid = {box.size(), {grid.patientFromVoxel.linear, grid.patientFromVoxel(VoxelPoint::at(box.low)).vec()}};
    const Index3 count = field.labels.size = (box.size() - 1) / kBrickSide + 1;
    field.bricks.resize(voxelCount(count));
    field.labels.lowest.resize(field.bricks.size());
    field.labels.highest.resize(field.bricks.size());
    std::vector<std::vector<std::uint16_t>> layers(count.z);
    parallelFor(count.z, [&](int z) {
        BrickRow row(count.x, blurWeightsFor(grid.spacingMm()));
        for (int y = 0; y < count.y; ++y) {
            const Index3 first = box.low + Index3(0, y, z) * kBrickSide;
            std::vector<const LabelledRegion*> near;
            for (std::size_t index = 0; index < regions.size(); ++index) {
                const VoxelBox reach{bounds[index].low - (kWindow - kBlurReach), bounds[index].end + kBlurReach};
                if (reach.contains({reach.low.x, first.y, first.z})) near.push_back(&regions[index]);
            }
            if (!near.empty()) row.fill(near, first, box);
            for (int x = 0; x < count.x; ++x) {
                const std::size_t brick = (static_cast<std::size_t>(z) * count.y + y) * count.x + x;
                const std::optional<int> even = near.empty() ? 0 : row.evenLabelOf(x);
                field.bricks[brick] = even ? ~*even : static_cast<int>(layers[z].size());
                const glm::ivec2 range = even ? glm::ivec2(*even) : row.addWords(x, layers[z]);
                field.labels.lowest[brick] = range[0];
                field.labels.highest[brick] = range[1];
            }
        }
        layers[z].shrink_to_fit();
    });
    std::size_t total = 0;
    for (const auto& layer : layers) total += layer.size();
    if (total > std::numeric_limits<std::int32_t>::max()) throw std::bad_alloc();
    total = (total / kWordsPerRow + 2) * kWordsPerRow;
    field.words.reserve(total);
    const std::size_t perLayer = field.bricks.size() / count.z;
    for (int z = 0; z < count.z; ++z) {
        for (std::int32_t& brick : std::span(field.bricks).subspan(z * perLayer, perLayer))
            brick += brick >= 0 ? static_cast<int>(field.words.size()) : 0;
        field.words.insert(field.words.end(), layers[z].begin(), layers[z].end());
        layers[z] = std::vector<std::uint16_t>();
    }
    field.words.resize(total);
    return field;
}

}  // namespace trivox
