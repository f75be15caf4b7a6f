cmake_minimum_required(VERSION 3.25)
project(treesolve_examples LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)
  find_package(treesolve 0.1 REQUIRED)
endif()

add_executable(embed_node embed_node.cc)
target_link_libraries(embed_node PRIVATE treesolve::node)

add_executable(run_solve run_solve.cc)
target_link_libraries(run_solve PRIVATE treesolve::coordinator)
