treesolve_library(
  USES common/base common/io coordinator/outlets coordinator/views
  LIBRARIES fmt::fmt nlohmann_json::nlohmann_json PkgConfig::httplib)

include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
file(GLOB page CONFIGURE_DEPENDS page/*)
embed_files(treesolve_coordinator_outlets_web coordinator/outlets/web/page_files.h PageFile ${page})
