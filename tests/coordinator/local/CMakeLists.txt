treesolve_test(local_test treesolve_local)
add_dependencies(local_test treesolve-node)
target_compile_definitions(local_test PRIVATE TREESOLVE_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")
