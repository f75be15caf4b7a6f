treesolve_library(treesolve_node_service . treesolve_node_solve treesolve_rpc)

add_executable(treesolve-node main.cc)
target_link_libraries(treesolve-node PRIVATE treesolve_node_service treesolve_io CLI11::CLI11)
