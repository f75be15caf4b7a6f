treesolve_library(treesolve_network . treesolve_common treesolve_io)
target_link_libraries(treesolve_network PRIVATE yaml-cpp)
