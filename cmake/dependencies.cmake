# Third-party libraries, from Debian 12's releases on. scripts/test-latest tries the newest.
find_package(Threads REQUIRED)
# Only protobuf's own package knows that it needs Abseil, but Debian 12 does not ship that package.
find_package(Protobuf CONFIG QUIET)
if(NOT Protobuf_FOUND)
  find_package(Protobuf REQUIRED)
endif()
find_package(gRPC CONFIG REQUIRED)
find_package(absl CONFIG REQUIRED)
# Asked for 3.4, Eigen 5 would decline.
find_package(Eigen3 CONFIG REQUIRED)
if(Eigen3_VERSION VERSION_LESS 3.4)
  message(FATAL_ERROR "Eigen 3.4 or later is needed, but ${Eigen3_DIR} has ${Eigen3_VERSION}")
endif()
find_package(Spectra CONFIG REQUIRED)
find_package(Boost 1.74 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
# From 12.2 on, <fmt/core.h> declares fmt::format only on request. Before 11 it is much quicker to
# compile than <fmt/format.h>.
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  target_compile_definitions(fmt::fmt INTERFACE FMT_DEPRECATED_HEAVY_CORE)
endif()
find_package(spdlog CONFIG REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(FastFloat CONFIG REQUIRED)
find_package(OpenSSL 3 REQUIRED)
find_package(ZLIB REQUIRED)
include(cmake/plain_libraries.cmake)
# Only the programs use it, so the installed package must not look for it.
treesolve_find_plain(mosquitto::mosquitto mosquitto.h mosquitto)
find_package(PkgConfig REQUIRED)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
# Its CMake package would demand libcurl, for the push library that we do not use.
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-pull)
