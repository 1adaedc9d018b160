#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace trivox {

/// How long a classic netCDF file must be, by its header; nothing when `head` does not hold the whole header. The
/// netCDF library reads zeros from a file that is cut short, and reports nothing.
std::optional<std::uint64_t> netcdfFileBytes(std::string_view head);

}  // namespace trivox
