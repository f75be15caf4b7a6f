treesolve_library(
  USES common/daemon common/mqtt coordinator/model coordinator/outlets
       coordinator/views
  LIBRARIES nlohmann_json::nlohmann_json)
