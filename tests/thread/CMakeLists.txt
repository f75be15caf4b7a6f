# A ThreadSanitizer build links this into every test program. Others only compile it.
add_library(grpc_order OBJECT grpc_order.cc)
target_link_libraries(grpc_order PRIVATE treesolve_strict)
