treesolve_library(treesolve_output . treesolve_recovery nlohmann_json::nlohmann_json)
