#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include "scene/presentation/appearance.h"

namespace trivox {

/// How a file stores one number.
enum class SampleType { UInt8, Int8, UInt16, Int16, UInt32, Int32, UInt64, Int64, Float32, Float64, Float16 };

#ifdef __aarch64__
using Half = __fp16;
#else
using Half = _Float16;
#endif

/// Calls `function` with a zero of the C++ type that `type` stands for.
template <class Function>
decltype(auto) withSampleType(SampleType type, const Function& function) {
    switch (type) {
        case SampleType::UInt8:
            return function(std::uint8_t{});
        case SampleType::Int8:
            return function(std::int8_t{});
        case SampleType::UInt16:
            return function(std::uint16_t{});
        case SampleType::Int16:
            return function(std::int16_t{});
        case SampleType::UInt32:
            return function(std::uint32_t{});
        case SampleType::Int32:
            return function(std::int32_t{});
        case SampleType::UInt64:
            return function(std::uint64_t{});
        case SampleType::Int64:
            return function(std::int64_t{});
        case SampleType::Float32:
            return function(float{});
        case SampleType::Float16:
            return function(Half{});
        case SampleType::Float64:
            break;
    }
    return function(double{});
}

inline std::size_t bytesPerSample(SampleType type) {
    return withSampleType(type, [](auto sample) { return sizeof sample; });
}

/// Reads a number from memory of any alignment.
template <class T>
T loadSample(const void* from, std::endian order = std::endian::native) {
    std::array<std::byte, sizeof(T)> bytes;
    std::memcpy(bytes.data(), from, sizeof(T));
    if (order != std::endian::native) std::ranges::reverse(bytes);
    return std::bit_cast<T>(bytes);
}

}  // namespace trivox
