treesolve_library(treesolve_io . treesolve_common)
target_link_libraries(treesolve_io PRIVATE absl::flat_hash_map FastFloat::fast_float PkgConfig::utf8proc ZLIB::ZLIB)
