treesolve_library(treesolve_compose . treesolve_certs treesolve_network)
target_link_libraries(treesolve_compose PRIVATE yaml-cpp ZLIB::ZLIB)
