treesolve_library(
  USES common/base common/io common/model coordinator/analysis coordinator/model
       coordinator/recovery coordinator/topology
  LIBRARIES fmt::fmt nlohmann_json::nlohmann_json)
