treesolve_library(
  USES common/base common/daemon common/io common/transport/grpc common/transport/tls node/feeds node/feeds/mqtt
       node/memory node/service node/store
  LIBRARIES fmt::fmt)

add_executable(treesolve-node main.cc)
target_link_libraries(treesolve-node PRIVATE treesolve_node_cli)
