# pip installs no Debian packages, and shows this only if the build then fails.
execute_process(
  COMMAND bash -c [[source scripts/lib/setup.sh && missing "${build_packages[@]}" | xargs]]
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  OUTPUT_VARIABLE missing OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(missing)
  message(NOTICE "Some libraries or tools may be missing. On Debian, run:\n"
                 "  sudo apt-get install ${missing}")
endif()
