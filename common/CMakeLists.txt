treesolve_library(treesolve_common . fmt::fmt spdlog::spdlog Threads::Threads)
set_property(SOURCE version.cc PROPERTY COMPILE_DEFINITIONS TREESOLVE_VERSION="${PROJECT_VERSION}")
set_property(SOURCE vectors.cc PROPERTY COMPILE_OPTIONS -O3)

add_subdirectory(daemon)
add_subdirectory(io)
add_subdirectory(rpc)
add_subdirectory(tls)
