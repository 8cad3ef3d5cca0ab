include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/probspec)
write_basic_package_version_file(probspec-config-version.cmake COMPATIBILITY SameMajorVersion)

install(TARGETS probspec_cli)
install(TARGETS probspec EXPORT probspec-targets)
install(DIRECTORY include/probspec TYPE INCLUDE)
install(EXPORT probspec-targets NAMESPACE probspec:: DESTINATION ${package_folder})
install(FILES cmake/probspec-config.cmake cmake/FindGMP.cmake ${PROJECT_BINARY_DIR}/probspec-config-version.cmake
        DESTINATION ${package_folder})
