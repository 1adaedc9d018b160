# The package `trivox`, in build/python: the module, the files of python/trivox, and a method for each command.

# Debian's, which has NumPy, unless pip names another.
set(Python_EXECUTABLE /usr/bin/python3 CACHE FILEPATH "The Python to build for")
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 REQUIRED CONFIG)

set(python_package ${CMAKE_BINARY_DIR}/python/trivox)
file(GLOB module_sources CONFIGURE_DEPENDS src/python/*.cpp)
Python_add_library(python_module MODULE WITH_SOABI ${module_sources})
set_target_properties(python_module PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${python_package})
target_link_libraries(python_module PRIVATE session pybind11::headers)
trivox_use_profile(python_module plain)

file(GLOB python_files CONFIGURE_DEPENDS python/trivox/*.py python/trivox/*.pyi python/trivox/py.typed)
add_custom_command(OUTPUT ${python_package}/_commands.py
  COMMAND ${CMAKE_COMMAND} -E copy ${python_files} ${python_package}
  COMMAND Python::Interpreter -B ${PROJECT_SOURCE_DIR}/python/write_commands.py $<TARGET_FILE:python_module> ${python_package}/_commands.py
  DEPENDS python_module ${python_files} python/write_commands.py)
add_custom_target(trivox-python ALL DEPENDS ${python_package}/_commands.py)
