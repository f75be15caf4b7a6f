treesolve_library(treesolve_report . treesolve_output)
