find_package(GTest CONFIG REQUIRED)

# treesolve_test(NAME ...) builds the current folder's sources into one GoogleTest program. It takes
# what treesolve_uses does.
function(treesolve_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  add_executable(${name} ${sources})
  treesolve_uses(${name} ${ARGN})
  treesolve_as_one_unit(${name})
  target_link_libraries(${name} PRIVATE GTest::gmock GTest::gtest_main)
  if(TREESOLVE_SANITIZE STREQUAL "thread")
    target_link_libraries(${name} PRIVATE grpc_order)
  endif()
  # Test bodies compile much faster unoptimised; the code under test stays optimised.
  target_compile_options(${name} PRIVATE -O0)
  # Failures name their files from the top of the clone, so that ccache can serve another clone.
  target_compile_options(${name} PRIVATE -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME ${name} COMMAND ${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

treesolve_add_folders(${CMAKE_CURRENT_SOURCE_DIR})
