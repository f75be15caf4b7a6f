treesolve_library(
  USES common/base common/model
  LIBRARIES FastFloat::fast_float PkgConfig::utf8proc ZLIB::ZLIB absl::hash fmt::fmt)
target_compile_definitions(treesolve_common_io PRIVATE ZLIB_CONST)
