treesolve_library(treesolve_tls . treesolve_common OpenSSL::SSL)
