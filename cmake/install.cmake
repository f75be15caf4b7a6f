# What `cmake --install` puts where. Each component is also a Debian package.
include(GNUInstallDirs)

install(TARGETS treesolve COMPONENT coordinator)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT coordinator)
install(FILES deploy/prometheus/alerts.yml DESTINATION ${CMAKE_INSTALL_DATADIR}/treesolve
        COMPONENT coordinator)

install(TARGETS treesolve-node COMPONENT node)
install(DIRECTORY proto/treesolve DESTINATION ${CMAKE_INSTALL_DATADIR}/treesolve/proto
        COMPONENT node FILES_MATCHING PATTERN *.proto)
install(FILES deploy/systemd/sysusers.conf DESTINATION lib/sysusers.d RENAME treesolve.conf
        COMPONENT node)

# The unit and the configuration file hold paths, and the prefix is known only when installing.
install(CODE "
  set(bindir [[${CMAKE_INSTALL_BINDIR}]])
  set(templates [[${PROJECT_SOURCE_DIR}/deploy/systemd]])
  set(staging [[${PROJECT_BINARY_DIR}/systemd]])"
  COMPONENT node)
install(SCRIPT deploy/systemd/install.cmake COMPONENT node)
