treesolve_library(treesolve_node_service . treesolve_node_solve treesolve_daemon)

add_executable(treesolve-node main.cc)
target_link_libraries(treesolve-node PRIVATE treesolve_node_service)
