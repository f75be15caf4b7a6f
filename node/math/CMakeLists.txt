treesolve_library(treesolve_node_math . treesolve_common)
target_link_libraries(treesolve_node_math PRIVATE Eigen3::Eigen)
set_property(SOURCE front.cc PROPERTY COMPILE_OPTIONS -O3)
