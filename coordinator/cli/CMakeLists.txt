treesolve_library(treesolve_cli .
  treesolve_analysis treesolve_compose treesolve_io treesolve_live treesolve_local
  treesolve_methods treesolve_network treesolve_output treesolve_recovery treesolve_report
  treesolve_rpc treesolve_serve CLI11::CLI11)
# CLI11 is slow to optimise, and runs once.
set_property(SOURCE parser.cc PROPERTY COMPILE_OPTIONS -O0)

add_executable(treesolve main.cc)
target_link_libraries(treesolve PRIVATE treesolve_cli)
