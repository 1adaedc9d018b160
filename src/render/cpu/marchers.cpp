#include <utility>

#include "render/cpu/kernels.h"
#include "render/cpu/modes/mode.h"

HWY_BEFORE_NAMESPACE();
namespace trivox::HWY_NAMESPACE {

template <std::size_t... kRows>
TileMarcher marcherAmong(const RayPlan& plan, std::index_sequence<kRows...> /*rows*/) {
    return std::array{&marcherOf<kModes[kRows].kernel()>...}.at(static_cast<std::size_t>(plan.kernel))();
}

TileMarcher marcherFor(const RayPlan& plan) {
    return marcherAmong(plan, std::make_index_sequence<kBuiltInModes>());
}

}  // namespace trivox::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
