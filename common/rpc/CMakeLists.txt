treesolve_library(treesolve_rpc . treesolve_common treesolve_proto)
