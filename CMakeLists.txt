cmake_minimum_required(VERSION 3.25)
if(SKBUILD)
  # First, since the compiler may be among them.
  include(cmake/missing_packages.cmake)
endif()
project(treesolve VERSION 0.1.0 LANGUAGES C CXX)

option(TREESOLVE_TESTS "Build the tests" ON)

include(cmake/toolchain.cmake)
include(cmake/sanitizers.cmake)
include(cmake/dependencies.cmake)
include(cmake/library.cmake)

add_subdirectory(proto)
foreach(layer common node coordinator)
  treesolve_add_folders(${PROJECT_SOURCE_DIR}/${layer})
endforeach()
add_subdirectory(api)
add_subdirectory(bench)

if(TREESOLVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/install.cmake)
if(SKBUILD)
  include(cmake/wheel.cmake)
endif()
# Last, so that it knows every install component.
include(cmake/packaging.cmake)
