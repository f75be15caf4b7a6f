find_package(GTest CONFIG REQUIRED)

# treesolve_test(NAME LIBRARY...) builds the current folder's sources into one GoogleTest program.
function(treesolve_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  add_executable(${name} ${sources})
  target_link_libraries(${name} PRIVATE treesolve_strict GTest::gmock GTest::gtest_main ${ARGN})
  if(TREESOLVE_SANITIZE STREQUAL "thread")
    target_link_libraries(${name} PRIVATE grpc_order)
  endif()
  # Test bodies compile much faster unoptimised; the code under test stays optimised.
  target_compile_options(${name} PRIVATE -O0)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

file(GLOB_RECURSE suites CONFIGURE_DEPENDS */CMakeLists.txt)
list(REMOVE_ITEM suites ${CMAKE_CURRENT_LIST_FILE})
foreach(suite IN LISTS suites)
  cmake_path(GET suite PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()
