treesolve_library(treesolve_output . treesolve_methods nlohmann_json::nlohmann_json)
