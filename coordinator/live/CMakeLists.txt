treesolve_library(treesolve_live . treesolve_recovery)
