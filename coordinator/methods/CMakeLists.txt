treesolve_library(treesolve_methods . treesolve_common)
