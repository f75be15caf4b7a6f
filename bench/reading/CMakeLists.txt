add_executable(bench-reading EXCLUDE_FROM_ALL main.cc)
target_link_libraries(bench-reading PRIVATE treesolve_io)
