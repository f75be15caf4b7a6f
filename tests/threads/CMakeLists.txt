# A ThreadSanitizer build links this into every program. Others only compile it.
add_library(grpc_order OBJECT grpc_order.cc)
treesolve_uses(grpc_order
  LIBRARIES gRPC::grpc++)
if(TREESOLVE_SANITIZE STREQUAL "thread")
  target_link_libraries(treesolve PRIVATE grpc_order)
  target_link_libraries(treesolve-node PRIVATE grpc_order)
endif()
