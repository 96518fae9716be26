set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "wgmode" CACHE STRING "The Maintainer field of the .deb, as NAME <ADDRESS>")
set(CPACK_PACKAGE_DESCRIPTION
  "wgmode finds the modes of a waveguide from a Gmsh mesh or geometry of its
cross-section, with an error bar on each effective index. This package has
the program, the C library with its header, templates and the manual.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-dejavu-core)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-serial | libopenblas0")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gmsh, paraview, python3-h5py")

# dpkg-shlibdeps cannot see the libraries that dlopen loads.
set(CPACK_WGMODE_LOADED_LIBRARIES libgmsh.so.${gmsh_version} libmuparser.so.2 libcairo.so.2)
set(CPACK_PROJECT_CONFIG_FILE ${CMAKE_CURRENT_LIST_DIR}/PackageDepends.cmake)
set(CPACK_VERBATIM_VARIABLES ON)
include(CPack)
