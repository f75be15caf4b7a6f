treesolve_library(
  USES common/base common/daemon common/io common/mqtt node/feeds
  LIBRARIES absl::time fmt::fmt nlohmann_json::nlohmann_json)
