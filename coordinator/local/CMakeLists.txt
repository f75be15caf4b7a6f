treesolve_library(treesolve_local . treesolve_common)
