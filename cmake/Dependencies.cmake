find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(ZLIB 1.2.9 REQUIRED)
pkg_check_modules(ARPACK REQUIRED IMPORTED_TARGET arpack)
pkg_check_modules(LAPACK REQUIRED IMPORTED_TARGET lapack blas)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
find_path(UMFPACK_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
find_library(AMD_LIBRARY amd REQUIRED)
find_library(CAMD_LIBRARY camd REQUIRED)
# Its header alone: the library is loaded by the runs that have an expression.
find_path(MUPARSER_INCLUDE_DIR muParserDLL.h REQUIRED)
# Likewise Cairo, for pictures.
pkg_check_modules(CAIRO REQUIRED cairo>=1.16)
# Likewise Gmsh, for .geo files. Put another SDK's folder in CMAKE_PREFIX_PATH.
find_path(GMSH_INCLUDE_DIR gmshc.h REQUIRED)
file(STRINGS ${GMSH_INCLUDE_DIR}/gmshc.h gmsh_version REGEX "define GMSH_API_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+" gmsh_version "${gmsh_version}")
find_library(GMSH_LIBRARY libgmsh.so.${gmsh_version} HINTS ${GMSH_INCLUDE_DIR}/../lib REQUIRED)
get_filename_component(gmsh_folder ${GMSH_LIBRARY} DIRECTORY)

add_library(wgmode_dependencies INTERFACE)
target_include_directories(wgmode_dependencies SYSTEM INTERFACE ${UMFPACK_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})
target_include_directories(wgmode_dependencies SYSTEM INTERFACE ${GMSH_INCLUDE_DIR} ${CAIRO_INCLUDE_DIRS})
target_compile_definitions(wgmode_dependencies INTERFACE WGMODE_GMSH_FOLDER="${gmsh_folder}")
target_link_libraries(wgmode_dependencies INTERFACE
  ${UMFPACK_LIBRARY} ${AMD_LIBRARY} ${CAMD_LIBRARY} PkgConfig::ARPACK PkgConfig::LAPACK PkgConfig::YAML hdf5::hdf5 ZLIB::ZLIB
  Threads::Threads ${CMAKE_DL_LIBS} m)
