include(GNUInstallDirs)

install(TARGETS wgmode LIBRARY)
install(FILES include/wgmode.h TYPE INCLUDE)

if(TARGET wgmode_program)
  # The program finds the library relative to itself, so the installed tree can be moved.
  file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(wgmode_program PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_program}")
  install(TARGETS wgmode_program RUNTIME)
endif()
