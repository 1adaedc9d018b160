find_package(Catch2 REQUIRED)
include(Catch)

trivox_library(test_support FOLDERS support USES remote Catch2::Catch2 DCMTK::dcmdata HIDES ZLIB::ZLIB PNG::PNG)
target_compile_options(test_support PUBLIC -Wno-missing-field-initializers)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC
  TRIVOX_ROOT="${PROJECT_SOURCE_DIR}" TRIVOX_BIN_FOLDER="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}" TRIVOX_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")

file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS *_test.cpp)
list(FILTER unit_sources EXCLUDE REGEX "/gui/[^/]*$")
add_executable(trivox-tests ${unit_sources})
target_link_libraries(trivox-tests PRIVATE test_support Catch2::Catch2WithMain hwy::hwy DCMTK::dcmjpeg DCMTK::dcmjpls
  PkgConfig::zip TIFF::TIFF BZip2::BZip2 TBB::tbb)
add_dependencies(trivox-tests descriptions trivox)
catch_discover_tests(trivox-tests PROPERTIES TIMEOUT 300 SKIP_REGULAR_EXPRESSION "SKIPPED:")

# For scripts/sanitize, which would take long to build all the others.
add_executable(trivox-thread-tests EXCLUDE_FROM_ALL core/core_test.cpp remote/share_test.cpp
               render/render_service_test.cpp render/shortcuts_test.cpp analysis/analysis_test.cpp
               analysis/measuring_test.cpp io/dicom_test.cpp workflows/workflows_test.cpp)
target_link_libraries(trivox-thread-tests PRIVATE test_support Catch2::Catch2WithMain hwy::hwy DCMTK::dcmjpeg DCMTK::dcmjpls)

add_library(gui_driver STATIC gui/driver.cpp)
target_link_libraries(gui_driver PUBLIC test_support views)
file(GLOB gui_sources CONFIGURE_DEPENDS gui/main.cpp gui/*_test.cpp)
add_executable(trivox-gui-tests ${gui_sources})
target_link_libraries(trivox-gui-tests PRIVATE gui_driver)
foreach(backend cpu gl)
  add_test(NAME "The window, on the ${backend} back end"
           COMMAND xvfb-run -a -s "-screen 0 1366x768x24 -nolisten tcp" $<TARGET_FILE:trivox-gui-tests> ${backend} ~[reading]~[orthanc]~[monkey]~[mishap])
  set_tests_properties("The window, on the ${backend} back end" PROPERTIES TIMEOUT 600 RUN_SERIAL ON)
endforeach()

add_test(NAME "Three readings in the window"
         COMMAND xvfb-run -a -s "-screen 0 1366x768x24 -nolisten tcp" $<TARGET_FILE:trivox-gui-tests> cpu [reading])
set_tests_properties("Three readings in the window" PROPERTIES TIMEOUT 600 RUN_SERIAL ON SKIP_REGULAR_EXPRESSION "SKIPPED:")

foreach(tag mishap monkey)
  add_test(NAME "A ${tag} at the window"
           COMMAND xvfb-run -a -s "-screen 0 1366x768x24 -nolisten tcp" $<TARGET_FILE:trivox-gui-tests> cpu [${tag}])
  set_tests_properties("A ${tag} at the window" PROPERTIES TIMEOUT 600 RUN_SERIAL ON)
endforeach()

set(loopback_only ${PROJECT_SOURCE_DIR}/scripts/loopback-only)
add_test(NAME "A real PACS" COMMAND ${loopback_only} $<TARGET_FILE:trivox-tests> [orthanc])
add_test(NAME "A real PACS, with the chest CT" COMMAND ${loopback_only} $<TARGET_FILE:trivox-tests> [orthanc-chest])
add_test(NAME "The manual" COMMAND ${loopback_only} $<TARGET_FILE:trivox-tests> [manual])
add_test(NAME "A real PACS, in the window" COMMAND ${loopback_only}
         xvfb-run -a -s "-screen 0 1366x768x24 -nolisten tcp" $<TARGET_FILE:trivox-gui-tests> cpu [orthanc])
set_tests_properties("A real PACS" "A real PACS, with the chest CT" "A real PACS, in the window" "The manual"
                     PROPERTIES TIMEOUT 600 SKIP_REGULAR_EXPRESSION "SKIPPED:")
set_tests_properties("A real PACS, in the window" PROPERTIES RUN_SERIAL ON)

foreach(name page server xr)
  add_test(NAME "Streaming: ${name}" COMMAND node --test tests/web/${name}.test.js WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties("Streaming: ${name}" PROPERTIES TIMEOUT 600 RUN_SERIAL ON ENVIRONMENT TRIVOX_CLI=$<TARGET_FILE:trivox-cli>)
endforeach()

foreach(name cinematic frames load studies techniques window)
  add_executable(trivox-bench-${name} bench/${name}.cpp)
  target_link_libraries(trivox-bench-${name} PRIVATE test_support)
endforeach()
target_link_libraries(trivox-bench-frames PRIVATE TBB::tbb)
target_link_libraries(trivox-bench-studies PRIVATE gui_driver)
target_link_libraries(trivox-bench-window PRIVATE gui_driver)

# Assertions expand to a lot of code that is not worth optimising.
foreach(target trivox-tests trivox-gui-tests gui_driver)
  target_compile_options(${target} PRIVATE -O0)
endforeach()
