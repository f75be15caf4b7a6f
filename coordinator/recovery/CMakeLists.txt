treesolve_library(treesolve_recovery . treesolve_methods)
