# Each installed file finds the others relative to itself, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS wgmode EXPORT wgmode LIBRARY INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES include/wgmode.h TYPE INCLUDE)

file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(wgmode_program PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_program}")
install(TARGETS wgmode_program RUNTIME)

# The library's own dependencies are private, so the exported target is the whole package file.
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/wgmode)
install(EXPORT wgmode NAMESPACE wgmode:: FILE wgmodeConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(wgmodeConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/wgmodeConfigVersion.cmake DESTINATION ${package_folder})

file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/wgmode.pc.in wgmode.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/wgmode.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES ${PROJECT_BINARY_DIR}/wgmode.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${PROJECT_BINARY_DIR}/wgmode.bash
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME wgmode)
install(DIRECTORY meshes DESTINATION ${CMAKE_INSTALL_DATADIR}/wgmode FILES_MATCHING PATTERN *.geo PATTERN *.msh)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
install(DIRECTORY examples TYPE DOC USE_SOURCE_PERMISSIONS
  PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE PATTERN *.hdf EXCLUDE)
