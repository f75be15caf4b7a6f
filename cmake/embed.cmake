# embed_files(TARGET HEADER FUNCTION FILE...) compiles files into a target. HEADER must declare
# `std::string_view FUNCTION(std::string_view name)`, which gives the bytes of the file of that name
# without its folder, or nothing. The build runs this same file as a script to write the source.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  function(embed_files target header function)
    set(source ${CMAKE_CURRENT_BINARY_DIR}/${function}.cc)
    add_custom_command(
      OUTPUT ${source}
      COMMAND ${CMAKE_COMMAND} -DSOURCE=${source} -DHEADER=${header} -DFUNCTION=${function}
              "-DFILES=${ARGN}" -P ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      DEPENDS ${ARGN} ${CMAKE_CURRENT_FUNCTION_LIST_FILE}
      VERBATIM)
    target_sources(${target} PRIVATE ${source})
  endfunction()
  return()
endif()

set(text "#include \"${HEADER}\"\n\n")
string(APPEND text "std::string_view treesolve::${FUNCTION}(std::string_view name) {\n")
foreach(file IN LISTS FILES)
  cmake_path(GET file FILENAME name)
  file(SIZE ${file} size)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND text "  if (name == \"${name}\") return {\"${bytes}\", ${size}};\n")
endforeach()
file(WRITE ${SOURCE} "${text}  return {};\n}\n")
