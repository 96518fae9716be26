# Run by cpack: adds the packages that own the libraries loaded with dlopen. Their names differ between releases.
if(NOT CPACK_GENERATOR STREQUAL "DEB")
  return()
endif()
foreach(library ${CPACK_WGMODE_LOADED_LIBRARIES})
  execute_process(COMMAND dpkg-query --search */${library} OUTPUT_VARIABLE owner ERROR_QUIET)
  if(NOT owner MATCHES "^([a-z0-9.+-]+)[:,]")
    message(FATAL_ERROR "No installed Debian package holds ${library}, so the .deb could not depend on it. "
                        "Build against the system's libraries: see docs/install.md")
  endif()
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${CMAKE_MATCH_1}")
endforeach()
