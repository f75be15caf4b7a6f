treesolve_library(treesolve_daemon . treesolve_rpc treesolve_io CLI11::CLI11 PkgConfig::prometheus)
