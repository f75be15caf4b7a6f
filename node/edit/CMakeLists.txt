treesolve_library(treesolve_node_edit . treesolve_io)
