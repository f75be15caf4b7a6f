treesolve_library(
  USES common/base common/io common/model
  LIBRARIES fmt::fmt yaml::yaml)
