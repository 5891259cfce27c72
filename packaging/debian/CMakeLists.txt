# The .deb. What lies outside the prefix is in the component "system", which a plain
# `cmake --install` leaves out.
set(system COMPONENT system EXCLUDE_FROM_ALL)
install(FILES ${PROJECT_SOURCE_DIR}/deploy/denkaid.service DESTINATION /lib/systemd/system ${system})
install(FILES denkaid.yaml DESTINATION /etc/denkai ${system})
install(FILES copyright TYPE DOC ${system})
install(FILES lintian-overrides
  DESTINATION ${CMAKE_INSTALL_DATADIR}/lintian/overrides RENAME denkai ${system})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "field solver that estimates its own error")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "\
denkai solves electric and magnetic field problems. You describe a device in a
short file and ask for an accuracy; it meshes, solves and refines by itself.
.
This package holds the command-line client, denkai, and the daemon, denkaid,
which queues jobs for many users. Its service starts on loopback.")
set(CPACK_DEBIAN_PACKAGE_SECTION science)
# Gmsh is loaded on demand, so no scan of the programs finds it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "adduser, libgmsh4.8")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS bash-completion)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA conffiles postinst postrm prerm)
list(TRANSFORM CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_COMPONENTS_ALL programs system)
set(CPACK_COMPONENTS_GROUPING ALL_COMPONENTS_IN_ONE)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_STRIP_FILES ON)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_SOURCE_DIR}/identity.cmake)
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_SOURCE_DIR}/layout.cmake)
include(CPack)
