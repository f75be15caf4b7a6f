treesolve_library(treesolve_analysis . treesolve_methods)
