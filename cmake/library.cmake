# Our own code: strict warnings, and headers named from the top of the repository.
add_library(treesolve_strict INTERFACE)
target_compile_options(treesolve_strict INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Werror)
target_include_directories(treesolve_strict INTERFACE ${PROJECT_SOURCE_DIR})

# treesolve_library(NAME FOLDER LIBRARY...) builds the sources in one folder, except its main.cc.
function(treesolve_library name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC treesolve_strict ${ARGN})
endfunction()
