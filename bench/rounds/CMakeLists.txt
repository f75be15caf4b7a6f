file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(bench-rounds EXCLUDE_FROM_ALL ${sources})
target_link_libraries(bench-rounds PRIVATE treesolve_local treesolve_rpc)
add_dependencies(bench-rounds treesolve-node)
