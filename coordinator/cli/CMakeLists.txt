treesolve_library(
  USES common/base common/daemon common/io common/model common/mqtt common/rounds common/transport
       common/transport/grpc common/transport/tls coordinator/analysis coordinator/estimation
       coordinator/fleet/certs coordinator/fleet/compose
       coordinator/fleet/kubernetes coordinator/fleet/local coordinator/live
       coordinator/model coordinator/outlets coordinator/outlets/mqtt coordinator/outlets/web
       coordinator/recovery coordinator/serve coordinator/split coordinator/topology
       coordinator/views coordinator/views/report
  LIBRARIES CLI11::CLI11 fmt::fmt)
# CLI11 is slow to optimise, and runs once.
set_property(SOURCE parser.cc PROPERTY COMPILE_OPTIONS -O0)

add_executable(treesolve main.cc)
target_link_libraries(treesolve PRIVATE treesolve_coordinator_cli)
