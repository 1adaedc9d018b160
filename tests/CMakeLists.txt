find_package(Catch2 REQUIRED)
include(Catch)

add_compile_options(-Wno-missing-field-initializers)
# Assertions expand to a lot of code that is not worth optimising.
# wxWidgets defines that for the window's tests, and a precompiled header must agree.
trivox_profile(test OPTIONS -O0 -D_FILE_OFFSET_BITS=64  HEADERS ${CMAKE_CURRENT_SOURCE_DIR}/runner/catch.h <random>)

trivox_library(test_support FOLDERS support USES remote Catch2::Catch2 DCMTK::dcmdata HIDES ZLIB::ZLIB PNG::PNG)
target_include_directories(test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_compile_definitions(test_support PUBLIC
  TRIVOX_ROOT="${PROJECT_SOURCE_DIR}" TRIVOX_BIN_FOLDER="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}" TRIVOX_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")

add_library(test_runner STATIC runner/runner.cpp runner/main.cpp)
set_target_properties(test_runner PROPERTIES UNITY_BUILD OFF)
target_link_libraries(test_runner PUBLIC test_support hwy::hwy DCMTK::dcmjpeg DCMTK::dcmjpls PkgConfig::zip TIFF::TIFF BZip2::BZip2 TBB::tbb)
target_compile_options(test_runner PRIVATE -O0)
set(skips SKIP_RETURN_CODE 77)  # See runner/runner.h.

function(trivox_test_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE test_runner)
  trivox_use_profile(${name} test)
endfunction()

# Each folder is a program, and the label of its tests. Those that are not tagged [slow] are also labelled quick.
set(areas analysis cli core fuzz interaction io library pacs remote render scene segmentation session study transfer volume workflows)
file(GLOB_RECURSE unclaimed CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
foreach(area IN LISTS areas ITEMS gui)
  set(${area}_sources ${unclaimed})
  list(FILTER ${area}_sources INCLUDE REGEX "^${area}/")
  list(REMOVE_ITEM unclaimed ${${area}_sources})
endforeach()
if(unclaimed)
  message(FATAL_ERROR "No program runs ${unclaimed}: add its folder to the areas.")
endif()

if(TRIVOX_LINT)
  # Each text costs the linter ten seconds of other people's headers. So names must be unique across all areas.
  file(GLOB_RECURSE headless *_test.cpp)
  list(FILTER headless EXCLUDE REGEX "/gui/")
  file(GLOB windowed gui/*.cpp bench/*.cpp runner/main.cpp)
  target_sources(test_support PRIVATE ${headless})
  target_link_libraries(test_support PUBLIC hwy::hwy PkgConfig::zip)
  add_library(test_programs OBJECT ${windowed})
  target_link_libraries(test_programs PRIVATE test_support views)
  set_target_properties(test_programs PROPERTIES UNITY_BUILD_UNIQUE_ID OWN_MAIN
                        UNITY_BUILD_CODE_BEFORE_INCLUDE "#define main OWN_MAIN" UNITY_BUILD_CODE_AFTER_INCLUDE "#undef main")
  set_target_properties(test_runner PROPERTIES SOURCES runner/runner.cpp)
  return()
endif()

foreach(area IN LISTS areas)
  trivox_test_program(trivox-tests-${area} ${${area}_sources})
  add_dependencies(trivox-tests-${area} trivox-cli)
  catch_discover_tests(trivox-tests-${area} TEST_SPEC ~[slow]~[.] PROPERTIES TIMEOUT 300 ${skips} LABELS ${area}-quick)
  catch_discover_tests(trivox-tests-${area} TEST_SPEC [slow]~[.] PROPERTIES TIMEOUT 300 ${skips} LABELS ${area})
endforeach()
add_dependencies(trivox-tests-cli descriptions trivox trivox-python)

# For scripts/sanitize, which would take long to build all the others.
trivox_test_program(trivox-thread-tests EXCLUDE_FROM_ALL core/core_test.cpp remote/share_test.cpp
                    render/render_service_test.cpp render/shortcuts_test.cpp analysis/analysis_test.cpp
                    analysis/measuring_test.cpp io/dicom_test.cpp workflows/workflows_test.cpp
                    workflows/outside_tools_test.cpp workflows/volume_store_test.cpp session/parts_test.cpp session/kept_work_test.cpp
                    session/hanging_test.cpp session/findings_test.cpp segmentation/automatic_test.cpp library/study_list_test.cpp)

add_library(gui_driver STATIC gui/driver.cpp)
target_link_libraries(gui_driver PUBLIC test_support views)
trivox_use_profile(gui_driver window)
trivox_test_program(trivox-tests-gui gui/main.cpp ${gui_sources})
target_link_libraries(trivox-tests-gui PRIVATE gui_driver)
add_dependencies(trivox-tests-gui trivox trivox-cli)

function(trivox_long_test name area)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600 ${skips} LABELS ${area})
  if(area MATCHES "gui|web")
    set_tests_properties(${name} PROPERTIES RUN_SERIAL ON ENVIRONMENT TRIVOX_CLI=$<TARGET_FILE:trivox-cli>)
  endif()
endfunction()

set(loopback_only ${PROJECT_SOURCE_DIR}/scripts/loopback-only)
set(window xvfb-run -a -s "-screen 0 1366x768x24 -nolisten tcp" $<TARGET_FILE:trivox-tests-gui>)
foreach(backend cpu gl)
  trivox_long_test("The window, on the ${backend} back end" gui ${window} ${backend} ~[reading]~[orthanc]~[monkey]~[mishap]~[room])
endforeach()
trivox_long_test("Readings in the window" gui ${window} cpu [reading])
trivox_long_test("The reading room, on two monitors" gui ${PROJECT_SOURCE_DIR}/scripts/two-monitors $<TARGET_FILE:trivox-tests-gui> cpu [room])
trivox_long_test("A mishap at the window" gui ${window} cpu [mishap])
trivox_long_test("A monkey at the window" gui ${window} cpu [monkey])
trivox_long_test("A real PACS, in the window" gui ${loopback_only} ${window} cpu [orthanc])
trivox_long_test("A real PACS" pacs ${loopback_only} $<TARGET_FILE:trivox-tests-pacs> [orthanc])
trivox_long_test("A real PACS, with the chest CT" pacs ${loopback_only} $<TARGET_FILE:trivox-tests-pacs> [orthanc-chest])
trivox_long_test("The manual" cli ${loopback_only} $<TARGET_FILE:trivox-tests-cli> [manual])
foreach(name controls page server xr)
  trivox_long_test("Streaming: ${name}" web node --test tests/web/${name}.test.js)
endforeach()
add_custom_target(trivox-tests-web DEPENDS trivox-cli)
trivox_long_test("Python" python env PYTHONPATH=${CMAKE_BINARY_DIR}/python TRIVOX_CLI=$<TARGET_FILE:trivox-cli>
                 ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider tests/python)
add_custom_target(trivox-tests-python DEPENDS trivox-cli trivox-python)

foreach(name cinematic frames guests load parts presets room segments studies techniques window)
  add_executable(trivox-bench-${name} bench/${name}.cpp)
  target_link_libraries(trivox-bench-${name} PRIVATE test_support)
  if(name MATCHES "parts|room|studies|window")
    target_link_libraries(trivox-bench-${name} PRIVATE gui_driver)
    trivox_use_profile(trivox-bench-${name} window)
  else()
    trivox_use_profile(trivox-bench-${name} plain)
  endif()
endforeach()
target_link_libraries(trivox-bench-frames PRIVATE TBB::tbb)
