# The CPU back end. Its kernels are compiled once for each instruction set, as objects of their own, so that the sets
# build side by side and share precompiled headers. dispatch.cpp picks one at run time.

set(dispatch src/render/cpu/cpu_renderer.cpp src/render/cpu/dispatch.cpp)
file(GLOB_RECURSE kernels CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} src/render/cpu/*.cpp)
list(REMOVE_ITEM kernels ${dispatch})
add_library(render_cpu STATIC ${dispatch})
set_target_properties(render_cpu PROPERTIES UNITY_BUILD ${TRIVOX_LINT})
target_link_libraries(render_cpu PUBLIC render PRIVATE hwy::hwy)
trivox_use_profile(render_cpu hot)

set(instruction_sets BASELINE)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND NOT TRIVOX_ONE_INSTRUCTION_SET)
  list(APPEND instruction_sets SSE4 AVX2 AVX3)
  # These add nothing over their neighbours. The bits below that of AVX3 are its later variants.
  target_compile_definitions(render_cpu PUBLIC "HWY_DISABLED_TARGETS=(HWY_SSSE3|(HWY_AVX3-1))")
else()
  target_compile_definitions(render_cpu PUBLIC HWY_COMPILE_ONLY_STATIC)
endif()

set(options $<$<CONFIG:Release>:-O3> -ffp-contract=fast -DHWY_COMPILE_ONLY_STATIC)
# Tuned for any older processor, GCC copies structs of vectors 16 bytes at a time, and reading a whole vector back
# then stalls. Tuning does not change which instructions may be used.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mtune=sapphirerapids TRIVOX_CAN_TUNE_FOR_WIDE_COPIES)
if(TRIVOX_CAN_TUNE_FOR_WIDE_COPIES)
  list(APPEND options -mtune=sapphirerapids)
endif()

foreach(set IN LISTS instruction_sets)
  set(own_options ${options})
  if(NOT set STREQUAL BASELINE)
    list(APPEND own_options -DHWY_BASELINE_TARGETS=HWY_${set})
  elseif(SSE4 IN_LIST instruction_sets)
    # Only processors from before 2010 run these, and they are the slowest to optimise.
    list(APPEND own_options $<$<CONFIG:Release>:-O1>)
  endif()
  if(set STREQUAL AVX3)
    # GCC 12 finds these in its own intrinsics. The other sets compile the same code with the warnings on.
    list(APPEND own_options $<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized> $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  endif()
  trivox_profile(${set} OPTIONS ${own_options} USES hwy::hwy HEADERS <hwy/highway.h> <hwy/contrib/math/math-inl.h>)
  add_library(kernels_${set} OBJECT ${kernels})
  set_target_properties(kernels_${set} PROPERTIES UNITY_BUILD ${TRIVOX_LINT})
  target_link_libraries(kernels_${set} PRIVATE render hwy::hwy)
  trivox_use_profile(kernels_${set} ${set})
  target_sources(render_cpu PRIVATE $<TARGET_OBJECTS:kernels_${set}>)
endforeach()
