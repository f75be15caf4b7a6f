# What the wheel holds besides python/treesolve: the programs, their libraries, and the stubs.

# The old kind of search path also holds for the libraries that those libraries need.
set_property(TARGET treesolve treesolve-node PROPERTY INSTALL_RPATH $ORIGIN/../lib)
set_property(TARGET treesolve treesolve-node APPEND PROPERTY LINK_OPTIONS -Wl,--disable-new-dtags)
install(TARGETS treesolve treesolve-node DESTINATION treesolve/bin COMPONENT python)

# A wheel can hold no links, so each library is copied under the name that is asked for. The C and
# C++ runtimes are the system's.
install(CODE [[
  file(GET_RUNTIME_DEPENDENCIES
    EXECUTABLES $<TARGET_FILE:treesolve> $<TARGET_FILE:treesolve-node>
    PRE_EXCLUDE_REGEXES "^ld-linux" "^lib(c|dl|m|pthread|resolv|rt|gcc_s|stdc..)[.]so"
    RESOLVED_DEPENDENCIES_VAR libraries)
  set(folder ${CMAKE_INSTALL_PREFIX}/treesolve/lib)
  file(MAKE_DIRECTORY ${folder}/licences)
  foreach(library IN LISTS libraries)
    get_filename_component(name ${library} NAME)
    file(COPY_FILE ${library} ${folder}/${name})
    # Its terms go with it, where a Debian package says what they are.
    execute_process(COMMAND dpkg-query --search */${name} OUTPUT_VARIABLE owners ERROR_QUIET)
    string(REGEX MATCH "^[^:]+" package "${owners}")
    if(EXISTS /usr/share/doc/${package}/copyright)
      file(COPY_FILE /usr/share/doc/${package}/copyright ${folder}/licences/${package})
    endif()
  endforeach()]] COMPONENT python)

file(GLOB protos RELATIVE ${PROJECT_SOURCE_DIR}/proto ${PROJECT_SOURCE_DIR}/proto/treesolve/v1/*.proto)
set(stubs ${PROJECT_BINARY_DIR}/stubs)
add_custom_target(treesolve_stubs
  COMMAND ${CMAKE_COMMAND} -E make_directory ${stubs}/treesolve/v1
  COMMAND ${CMAKE_COMMAND} -E touch ${stubs}/treesolve/v1/__init__.py
  COMMAND protobuf::protoc --proto_path=${PROJECT_SOURCE_DIR}/proto --python_out=${stubs}
          --pyi_out=${stubs} --grpc_out=${stubs}
          --plugin=protoc-gen-grpc=$<TARGET_FILE:gRPC::grpc_python_plugin> ${protos}
  VERBATIM)
install(DIRECTORY ${stubs}/treesolve DESTINATION . COMPONENT python)
