# Libraries for which Debian 12 has no CMake package, or one that does not suit.

# treesolve_find_plain(TARGET HEADER [LIBRARY]) imports a library by its files. With no LIBRARY, it is
# used from its headers alone.
function(treesolve_find_plain target header)
  if(TARGET ${target})
    return()
  endif()
  string(MAKE_C_IDENTIFIER ${target} name)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse REQUIRED)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${${name}_INCLUDE_DIR})
  if(ARGN)
    find_library(${name}_LIBRARY ${ARGN} REQUIRED)
    target_link_libraries(${target} INTERFACE ${${name}_LIBRARY})
  endif()
endfunction()

# Of SuiteSparse, only this ordering is used. It is under a BSD licence.
treesolve_find_plain(SuiteSparse::CAMD camd.h camd)
treesolve_find_plain(METIS::METIS metis.h metis)
treesolve_find_plain(systemd::systemd systemd/sd-daemon.h systemd)
treesolve_find_plain(toml::toml toml++/toml.h)
treesolve_find_plain(yaml::yaml yaml.h yaml)
