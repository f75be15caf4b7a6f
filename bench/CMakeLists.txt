add_subdirectory(rounds)
