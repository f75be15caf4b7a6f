add_subdirectory(math)
add_subdirectory(solve)
add_subdirectory(service)
