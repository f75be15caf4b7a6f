add_subdirectory(network)
add_subdirectory(methods)
add_subdirectory(output)
add_subdirectory(cli)
