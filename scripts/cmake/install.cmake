# What `cmake --install`, CPack and pip put where.
if(SKBUILD)
  install(TARGETS driftsweep_program RUNTIME DESTINATION ${SKBUILD_SCRIPTS_DIR})
  return()
endif()

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/driftsweep)
install(TARGETS driftsweep_program)
install(TARGETS driftsweep EXPORT driftsweep)
install(FILES include/driftsweep.h TYPE INCLUDE)
install(EXPORT driftsweep NAMESPACE driftsweep:: FILE driftsweepConfig.cmake DESTINATION ${package_folder})
install(DIRECTORY docs sweeps TYPE DOC)
install(FILES README.md TYPE DOC)

include(CMakePackageConfigHelpers)
# Every release keeps the interface of those before it.
write_basic_package_version_file(driftsweepConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/driftsweepConfigVersion.cmake DESTINATION ${package_folder})

# Relative to itself, so that it holds under any --prefix.
file(RELATIVE_PATH headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(WRITE ${PROJECT_BINARY_DIR}/driftsweep.pc
  "Name: driftsweep\nDescription: ${PROJECT_DESCRIPTION}\nVersion: ${PROJECT_VERSION}\n"
  "Cflags: -I\${pcfiledir}/${headers}\nLibs: -L\${pcfiledir}/.. -ldriftsweep\n")
install(FILES ${PROJECT_BINARY_DIR}/driftsweep.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The driftsweep project")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "pocl-opencl-icd | opencl-icd, slurm-client")
include(CPack)
