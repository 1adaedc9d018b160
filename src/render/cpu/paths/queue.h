#pragma once

#include <array>
#include <vector>

#include "render/cpu/lanes.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

/// Paths part ways at once, so they cannot stay in step as a packet of rays does. Each stage of the work reads full
/// vectors from one queue, and packs the lanes that go on into another. `Record` holds nothing but vectors.
template <class Record>
class Queue {
public:
    explicit Queue(int capacity) : stride_(capacity + 3 * kMostLanes), columns_(kFields * stride_) {}

    HWY_INLINE int count() const { return count_; }

    HWY_INLINE void add(Mask isAdded, const Record& record) {
        float* into = columns_.data() + count_;
        const std::size_t stride = stride_;
        const Packing packing(isAdded);
        count_ += packing.count;
#pragma GCC unroll 32
        for (std::size_t field = 0; field < kFields; ++field) {
            Floats lanes;
            std::memcpy(static_cast<void*>(&lanes), reinterpret_cast<const std::byte*>(&record) + field * sizeof lanes,
                        sizeof lanes);
            hn::StoreU(packing.of(lanes), kFloats, into + field * stride);
        }
    }

    /// Lanes past the end hold zeros or earlier records.
    HWY_INLINE Record at(int index) const {
        Record record;
#pragma GCC unroll 32
        for (std::size_t field = 0; field < kFields; ++field) {
            const Floats lanes = hn::LoadU(kFloats, columns_.data() + field * stride_ + index);
            std::memcpy(reinterpret_cast<std::byte*>(&record) + field * sizeof lanes, &lanes, sizeof lanes);
        }
        return record;
    }

    /// Calls `visit(record, isThere, index)` for each vector's worth.
    template <class Visit>
    HWY_INLINE void forEach(const Visit& visit) const {
        visitFirst(count_, visit);
    }

    /// The same, and empties the queue. `visit` may add what it is given again.
    template <class Visit>
    HWY_INLINE void drain(const Visit& visit) {
        visitFirst(std::exchange(count_, 0), visit);
    }

private:
    static constexpr int kMostLanes = 16;
    static constexpr std::size_t kFields = sizeof(Record) / sizeof(Floats);

    template <class Visit>
    HWY_INLINE void visitFirst(int count, const Visit& visit) const {
        for (int index = 0; index < count; index += kLanes)
            visit(at(index), hn::RebindMask(kFloats, hn::Iota(kInts, 0) < allInts(count - index)), index);
    }

    std::size_t stride_;  ///< No power of 2, or all columns would share a few places in the cache.
    std::vector<float> columns_;
    int count_ = 0;
};

/// For scalar code to read.
template <class Vector>
HWY_INLINE auto lanesOf(Vector vector) {
    std::array<hn::TFromV<Vector>, kLanes> lanes;
    hn::StoreU(vector, hn::DFromV<Vector>(), lanes.data());
    return lanes;
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
