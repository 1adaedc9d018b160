cmake_minimum_required(VERSION 3.25)
project(Trivox VERSION 0.1.0 LANGUAGES C CXX)

include(CMakeDependentOption)
option(TRIVOX_WINDOW "Build the window; without it, trivox-cli alone" ON)
cmake_dependent_option(TRIVOX_TESTS "Build the tests" ON TRIVOX_WINDOW OFF)
option(TRIVOX_FUZZ "Build the fuzzer; scripts/fuzz sets the flags that it needs" OFF)
option(TRIVOX_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
# -O1 compiles much faster, and only the targets marked HOT below touch voxels or pixels.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
add_compile_options(-Wall -Wextra $<$<BOOL:${TRIVOX_WERROR}>:-Werror>)
add_link_options(-Wl,--as-needed)
find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

include(cmake/dependencies.cmake)

# One static library per folder. USES are the Trivox libraries below it; HIDES are outside ones that stay private.
function(trivox_library name)
  cmake_parse_arguments(ARG "HOT" "" "FOLDERS;USES;HIDES" ${ARGN})
  list(TRANSFORM ARG_FOLDERS APPEND "/*.cpp")
  file(GLOB sources CONFIGURE_DEPENDS ${ARG_FOLDERS})
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARG_USES} PRIVATE ${ARG_HIDES})
  if(ARG_HOT)
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O3> -fno-math-errno)
  endif()
endfunction()

trivox_library(core HOT FOLDERS src/core src/core/posix USES glm::glm fmt::fmt Threads::Threads ${CMAKE_DL_LIBS} HIDES TBB::tbb OpenSSL::SSL)
target_include_directories(core PUBLIC src)
target_compile_definitions(core PUBLIC TRIVOX_VERSION="${PROJECT_VERSION}")
trivox_library(volume HOT FOLDERS src/volume USES core)
trivox_library(transfer FOLDERS src/transfer USES core)
trivox_library(analysis HOT FOLDERS src/analysis USES volume transfer HIDES meshoptimizer::meshoptimizer)
trivox_library(scene FOLDERS src/scene USES analysis)
trivox_library(io HOT FOLDERS src/io src/io/formats src/io/presets src/io/scenes USES scene nlohmann_json::nlohmann_json
               HIDES OpenSSL::Crypto nifti minc pugixml::pugixml BZip2::BZip2 PkgConfig::zip ZLIB::ZLIB PNG::PNG TIFF::TIFF tiffxx PkgConfig::turbojpeg)
trivox_library(io_dicom HOT FOLDERS src/io/dicom src/io/dicom/writing USES io HIDES DCMTK::dcmdata DCMTK::dcmjpeg DCMTK::dcmjpls PkgConfig::openjpeg)
target_link_libraries(io PRIVATE io_dicom)
trivox_library(render HOT FOLDERS src/render src/render/paths USES scene PkgConfig::pangocairo)
trivox_library(render_cpu HOT FOLDERS src/render/cpu src/render/cpu/modes USES render HIDES hwy::hwy)
# The kernels keep vectors in structs, which SVE and RISC-V forbid; the other two add nothing over their neighbours.
target_compile_definitions(render_cpu PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_AVX3_DL|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
target_compile_options(render_cpu PRIVATE -ffp-contract=fast)
# Tuned for any older processor, GCC copies structs of vectors 16 bytes at a time, and reading a whole vector back
# then stalls. Tuning does not change which instructions may be used.
include(CheckCXXCompilerFlag)
check_cxx_compiler_flag(-mtune=sapphirerapids TRIVOX_CAN_TUNE_FOR_WIDE_COPIES)
if(TRIVOX_CAN_TUNE_FOR_WIDE_COPIES)
  target_compile_options(render_cpu PRIVATE -mtune=sapphirerapids)
endif()
trivox_library(render_gl FOLDERS src/render/gl USES render HIDES GLEW::GLEW OpenGL::OpenGL OpenGL::EGL)
trivox_library(interaction FOLDERS src/interaction src/interaction/editor USES render)
trivox_library(pacs FOLDERS src/pacs src/pacs/dimse src/pacs/web USES io HIDES DCMTK::dcmnet OpenSSL::SSL curl)
trivox_library(workflows FOLDERS src/workflows USES io pacs interaction render_cpu render_gl HIDES ZLIB::ZLIB)
trivox_library(remote FOLDERS src/remote USES workflows HIDES civetweb OpenSSL::SSL)

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} data/* resources/*.svg resources/*.css resources/*.html resources/*.js
     shaders/* tf_presets/*)
list(JOIN embedded "\n" embedded_lines)
file(CONFIGURE OUTPUT embedded.txt CONTENT "${embedded_lines}\n")
add_custom_command(OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DLIST=embedded.txt -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} ${CMAKE_BINARY_DIR}/embedded.txt cmake/embed.cmake)
target_sources(core PRIVATE ${CMAKE_BINARY_DIR}/embedded_files.cpp)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(trivox-cli ${cli_sources})
target_link_libraries(trivox-cli PRIVATE remote CLI11::CLI11)

if(TRIVOX_WINDOW)
  trivox_library(views FOLDERS views views/pacs USES remote wx HIDES PkgConfig::qrencode)
  target_include_directories(views PUBLIC ${PROJECT_SOURCE_DIR})
  add_executable(trivox src/app/main.cpp)
  target_link_libraries(trivox PRIVATE views)
endif()

include(cmake/packaging.cmake)

if(TRIVOX_FUZZ)
  add_executable(trivox-fuzz tests/fuzz/fuzz.cpp)
  target_link_options(trivox-fuzz PRIVATE -fsanitize=fuzzer)
else()
  add_library(trivox-fuzz OBJECT EXCLUDE_FROM_ALL tests/fuzz/fuzz.cpp)  # So that the linter knows its flags.
endif()
target_include_directories(trivox-fuzz PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(trivox-fuzz PRIVATE remote)

if(TRIVOX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
