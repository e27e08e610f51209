# cmake --install, and the Debian package that `cpack` makes of it.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

add_custom_command(OUTPUT ibisim.1.gz DEPENDS ibisim packaging/write-manual
  COMMAND ${PROJECT_SOURCE_DIR}/packaging/write-manual $<TARGET_FILE:ibisim> ibisim.1.gz VERBATIM)
add_custom_target(manual ALL DEPENDS ibisim.1.gz)

file(RELATIVE_PATH prefix_from_pkgconfig /prefix/${CMAKE_INSTALL_LIBDIR}/pkgconfig /prefix)
string(REGEX REPLACE "/$" "" prefix_from_pkgconfig ${prefix_from_pkgconfig})
configure_file(packaging/ibisim.pc.in ibisim.pc @ONLY)
write_basic_package_version_file(ibisimConfigVersion.cmake COMPATIBILITY SameMajorVersion)

install(TARGETS ibisim)
install(TARGETS libibisim EXPORT ibisim INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT ibisim NAMESPACE ibisim:: FILE ibisimConfig.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/ibisim)
install(FILES ${PROJECT_BINARY_DIR}/ibisimConfigVersion.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/ibisim)
install(FILES ${PROJECT_BINARY_DIR}/ibisim.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES include/ibisim.h TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/ibisim.1.gz DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES packaging/completion.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME ibisim)
install(FILES README.md TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY examples DESTINATION ${CMAKE_INSTALL_DATADIR}/ibisim USE_SOURCE_PERMISSIONS PATTERN __pycache__ EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The ibisim authors")
set(CPACK_PACKAGE_DESCRIPTION "Runs HSPICE-style decks with unedited IBIS models, packages, lossy lines,
connectors and S-parameter channels. Includes libibisim, its header, and the Python package.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION electronics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Cairo is loaded only to draw a PNG, and GEOS only for a board, so the dependency scan does not see them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcairo2, fonts-liberation, libgeos-c1v5 | libgeos-c1t64")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3 (>= 3.11), python3-numpy")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3-pandas, python3-scikit-rf")
file(CONFIGURE OUTPUT triggers CONTENT "activate-noawait ldconfig\n")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${PROJECT_BINARY_DIR}/triggers ${PROJECT_SOURCE_DIR}/packaging/prerm)
include(CPack)
