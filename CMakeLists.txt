cmake_minimum_required(VERSION 3.25)
project(Trivox VERSION 0.1.0 LANGUAGES C CXX)

include(CMakeDependentOption)
option(TRIVOX_WINDOW "Build the window; without it, trivox-cli alone" ON)
option(TRIVOX_PYTHON "Build the Python package, which the tests need" ON)
cmake_dependent_option(TRIVOX_TESTS "Build the tests" ON "TRIVOX_WINDOW;TRIVOX_PYTHON" OFF)
option(TRIVOX_FUZZ "Build the fuzzer; scripts/fuzz sets the flags that it needs" OFF)
option(TRIVOX_BATCHES "Compile several source files as one" ON)
option(TRIVOX_ONE_INSTRUCTION_SET "Compile the kernels only for the processor that the compiler's flags name" OFF)
option(TRIVOX_LINT "Describe each library as one source file, for scripts/lint" OFF)
option(TRIVOX_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
# -O1 compiles much faster; see HOT in cmake/libraries.cmake.
set(CMAKE_CXX_FLAGS_RELEASE "-O1 -DNDEBUG")
add_compile_options(-Wall -Wextra -pthread -fno-math-errno $<$<BOOL:${TRIVOX_WERROR}>:-Werror>)

# The libraries also go into the Python module. Hidden, they are called as directly there as in a program.
add_compile_options(-fPIC -fvisibility=hidden -fvisibility-inlines-hidden)

include(cmake/dependencies.cmake)
include(cmake/libraries.cmake)

trivox_library(core PROFILE hot FOLDERS src/core src/core/posix USES glm::glm fmt::fmt Threads::Threads ${CMAKE_DL_LIBS}
               HIDES TBB::tbb OpenSSL::SSL PkgConfig::glib)
target_include_directories(core PUBLIC src)
target_compile_definitions(core PUBLIC TRIVOX_VERSION="${PROJECT_VERSION}")
trivox_library(volume PROFILE hot FOLDERS src/volume USES core)
trivox_library(transfer FOLDERS src/transfer USES core)
trivox_library(study FOLDERS src/study USES volume)
trivox_library(analysis PROFILE hot FOLDERS src/analysis USES study transfer HIDES meshoptimizer::meshoptimizer)
trivox_library(segmentation PROFILE hot FOLDERS src/segmentation src/segmentation/automatic USES analysis)
trivox_library(scene FOLDERS src/scene/model src/scene/presentation src/scene/layout src/scene/measurement src/scene/findings
                       src/scene/hanging
               USES segmentation)
trivox_library(io FOLDERS src/io src/io/formats src/io/presets src/io/scenes src/io/dicom src/io/dicom/objects
                           src/io/dicom/writing
               HOT label_file image_file mesh_file panorama_file volume_builder volume_file voxel_block phantom picture_codecs tiff upright frame_source
                   colour graphics overlay_planes jpeg2000 pixels rle segmentation stack reformat segmentation_object
               USES scene nlohmann_json::nlohmann_json
               HIDES OpenSSL::Crypto nifti minc pugixml::pugixml BZip2::BZip2 PkgConfig::zip PkgConfig::isal ZLIB::ZLIB PNG::PNG TIFF::TIFF tiffxx
                     PkgConfig::turbojpeg PkgConfig::exif DCMTK::dcmdata DCMTK::dcmjpeg DCMTK::dcmjpls PkgConfig::openjpeg)
trivox_library(render PROFILE hot FOLDERS src/render src/render/plan src/render/passes src/render/service src/render/paths
               USES scene PkgConfig::pangocairo)
include(cmake/kernels.cmake)
trivox_library(render_gl FOLDERS src/render/gl USES render HIDES GLEW::GLEW OpenGL::OpenGL OpenGL::EGL)
trivox_library(interaction FOLDERS src/interaction src/interaction/tools src/interaction/overlays src/interaction/text
               src/interaction/editor src/interaction/edits USES render)
trivox_library(pacs FOLDERS src/pacs src/pacs/dimse src/pacs/web USES io HIDES DCMTK::dcmnet OpenSSL::SSL curl PkgConfig::secret)
trivox_library(library FOLDERS src/library USES pacs HIDES SQLite::SQLite3)
trivox_library(workflows FOLDERS src/workflows src/workflows/documents USES library interaction render_cpu render_gl
               HIDES ZLIB::ZLIB poppler)
trivox_library(session FOLDERS src/session src/session/commands USES workflows)
trivox_library(remote FOLDERS src/remote USES session HIDES Boost::headers OpenSSL::SSL)
set_source_files_properties(src/remote/web_server.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB_RECURSE embedded CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} data/* resources/*.svg resources/*.css resources/*.html resources/*.js
     shaders/* tf_presets/*)
list(JOIN embedded "\n" embedded_lines)
file(CONFIGURE OUTPUT embedded.txt CONTENT "${embedded_lines}\n")
add_custom_command(OUTPUT embedded_files.cpp
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -DLIST=embedded.txt -DOUTPUT=embedded_files.cpp
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} ${CMAKE_BINARY_DIR}/embedded.txt cmake/embed.cmake)
target_sources(core PRIVATE ${CMAKE_BINARY_DIR}/embedded_files.cpp)
set_source_files_properties(${CMAKE_BINARY_DIR}/embedded_files.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.cpp)
add_executable(trivox-cli ${cli_sources})
target_link_libraries(trivox-cli PRIVATE remote CLI11::CLI11)
trivox_use_profile(trivox-cli plain)
set_source_files_properties(src/cli/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

if(TRIVOX_WINDOW)
  trivox_profile(window USES wx HEADERS <wx/wx.h>)
  trivox_library(views PROFILE window FOLDERS views/shell views/actions views/viewport views/panels views/dialogs
                 views/widgets views/pacs USES remote wx HIDES PkgConfig::qrencode)
  target_include_directories(views PUBLIC ${PROJECT_SOURCE_DIR})
  add_executable(trivox src/app/main.cpp)
  target_link_libraries(trivox PRIVATE views)
  trivox_use_profile(trivox window)
endif()

if(TRIVOX_PYTHON)
  include(cmake/python.cmake)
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
