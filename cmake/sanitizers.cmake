# scripts/sanitize drives these builds.
set(TREESOLVE_SANITIZE "" CACHE STRING "address (with undefined behaviour), thread, or empty")

if(TREESOLVE_SANITIZE STREQUAL "address")
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
elseif(TREESOLVE_SANITIZE STREQUAL "thread")
  set(sanitizers -fsanitize=thread)
elseif(TREESOLVE_SANITIZE)
  message(FATAL_ERROR "TREESOLVE_SANITIZE must be address or thread, not ${TREESOLVE_SANITIZE}")
endif()

if(sanitizers)
  # NDEBUG stays, because Debian's gRPC, protobuf and Abseil are built with it.
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -DNDEBUG")
  add_compile_options(${sanitizers} -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})
endif()
