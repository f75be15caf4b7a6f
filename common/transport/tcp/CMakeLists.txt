treesolve_library(USES common/base)
