find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
pkg_check_modules(ARPACK REQUIRED IMPORTED_TARGET arpack)
pkg_check_modules(LAPACK REQUIRED IMPORTED_TARGET lapack blas)
find_path(UMFPACK_INCLUDE_DIR umfpack.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(UMFPACK_LIBRARY umfpack REQUIRED)
# Its header alone: the library is loaded by the runs that have an expression.
find_path(MUPARSER_INCLUDE_DIR muParserDLL.h REQUIRED)

add_library(wgmode_dependencies INTERFACE)
target_include_directories(wgmode_dependencies SYSTEM INTERFACE ${UMFPACK_INCLUDE_DIR} ${MUPARSER_INCLUDE_DIR})
target_link_libraries(wgmode_dependencies INTERFACE
  ${UMFPACK_LIBRARY} PkgConfig::ARPACK PkgConfig::LAPACK hdf5::hdf5 Threads::Threads ${CMAKE_DL_LIBS} m)
