include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/srank)
set(built_package_folder ${CMAKE_LIBRARY_OUTPUT_DIRECTORY}/cmake/srank)

install(TARGETS srank_kernel srank_io srank_library srank_cli EXPORT srankTargets)
install(DIRECTORY framework/include/srank DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY experiments examples DESTINATION ${CMAKE_INSTALL_DATADIR}/srank PATTERN __pycache__ EXCLUDE)
install(FILES scripts/check_certificate.py DESTINATION ${CMAKE_INSTALL_DATADIR}/srank)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/srank)
install(FILES README.md CHANGELOG.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/srank)

# The build tree is a package too, so a plugin can be built before srank is installed.
write_basic_package_version_file(${built_package_folder}/srankConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
configure_file(cmake/srankConfig.cmake ${built_package_folder}/srankConfig.cmake @ONLY)
configure_file(cmake/srankAddPlugin.cmake ${built_package_folder}/srankAddPlugin.cmake COPYONLY)
export(EXPORT srankTargets NAMESPACE srank:: FILE ${built_package_folder}/srankTargets.cmake)
install(EXPORT srankTargets NAMESPACE srank:: DESTINATION ${package_folder})
install(DIRECTORY ${built_package_folder}/ DESTINATION ${package_folder} FILES_MATCHING PATTERN "srankConfig*")
install(FILES cmake/srankAddPlugin.cmake DESTINATION ${package_folder})

add_custom_command(OUTPUT srank.1 srank.bash
                   COMMAND srank_cli help --man > srank.1
                   COMMAND srank_cli help --bash-completion > srank.bash
                   DEPENDS srank_cli)
add_custom_target(srank_manual ALL DEPENDS srank.1 srank.bash)
if(SRANK_WITH_PYTHON)
  add_dependencies(srank_manual srank_python_package) # which must never be older than the program
endif()
install(FILES ${PROJECT_BINARY_DIR}/srank.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/srank.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
        RENAME srank)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The srank authors")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4), libopenblas0-openmp")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gnuplot-nox)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, slurm-client")
  include(CPack)
endif()
