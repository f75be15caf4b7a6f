# Our own code: strict warnings, and headers named from the top of the repository.
add_library(treesolve_strict INTERFACE)
target_compile_options(treesolve_strict INTERFACE -Wall -Wextra -Wpedantic -Wshadow)
# Off for users, whose compiler may know warnings that ours does not.
option(TREESOLVE_WERROR "Treat warnings as errors" OFF)
if(TREESOLVE_WERROR)
  target_compile_options(treesolve_strict INTERFACE -Werror)
endif()
target_include_directories(treesolve_strict INTERFACE ${PROJECT_SOURCE_DIR})

# Most of a small file's time goes into the libraries' headers, which a folder then reads only once.
# A file with compiler options of its own is still compiled apart.
option(TREESOLVE_UNITY "Compile each folder as one unit" ON)

function(treesolve_as_one_unit target)
  if(NOT TREESOLVE_UNITY)
    return()
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # GCC takes a source that is included for a header, where a private type would be a mistake.
  target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# treesolve_uses(TARGET [USES FOLDER...] [LIBRARIES TARGET...]) declares what a target includes: the
# folders of ours, and other people's libraries. scripts/lib/includes.py holds it to that.
function(treesolve_uses target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "USES;LIBRARIES")
  list(TRANSFORM arg_USES REPLACE "/" "_")
  list(TRANSFORM arg_USES PREPEND treesolve_)
  target_link_libraries(${target} PUBLIC treesolve_strict ${arg_USES} ${arg_LIBRARIES})
endfunction()

# treesolve_library(...) builds the current folder's sources, except its main.cc, into a library that
# is named after the folder: common/io gives treesolve_common_io. It takes what treesolve_uses does.
function(treesolve_library)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${CMAKE_CURRENT_SOURCE_DIR})
  string(REPLACE "/" "_" name treesolve_${folder})
  file(GLOB sources CONFIGURE_DEPENDS *.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(${name} STATIC ${sources})
  treesolve_uses(${name} ${ARGN})
  treesolve_as_one_unit(${name})
endfunction()

# Adds every folder below the given one that has a CMakeLists.txt.
function(treesolve_add_folders top)
  file(GLOB_RECURSE lists CONFIGURE_DEPENDS ${top}/*/CMakeLists.txt)
  list(REMOVE_ITEM lists ${top}/CMakeLists.txt)
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH folder)
    add_subdirectory(${folder})
  endforeach()
endfunction()
