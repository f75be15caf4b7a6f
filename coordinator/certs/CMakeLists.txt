treesolve_library(treesolve_certs . treesolve_io treesolve_tls)
