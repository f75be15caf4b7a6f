# A ThreadSanitizer build links this into every program. Others compile it, so that it cannot rot.
if(NOT TARGET grpc_order)
  add_library(grpc_order OBJECT grpc_order.cc)
  target_link_libraries(grpc_order PRIVATE treesolve_strict)
endif()
