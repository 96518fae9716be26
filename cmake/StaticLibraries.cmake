# Loading the shared dependencies, with the network libraries that HDF5 brings, takes longer than a small solve. So the
# program holds the library's objects and its dependencies' archives, if all are there. Debian's archives are not
# compiled for shared libraries, so libwgmode itself cannot hold them.
#
# Sets `result` to what the objects must be linked with, or to nothing.
function(wgmode_find_archives result)
  set(${result} "" PARENT_SCOPE)
  # An archive counts only beside the shared library, whose headers the objects are compiled with.
  foreach(library ${UMFPACK_LIBRARY} ${HDF5_C_LIBRARIES} ${ARPACK_LINK_LIBRARIES} ${YAML_LINK_LIBRARIES} ${ZLIB_LIBRARIES})
    get_filename_component(folder ${library} DIRECTORY)
    list(APPEND folders ${folder})
  endforeach()
  list(TRANSFORM folders APPEND /openblas-serial OUTPUT_VARIABLE openblas_folders)
  find_library(WGMODE_ARCHIVE_openblas libopenblas.a PATHS ${openblas_folders} NO_DEFAULT_PATH)
  # CHOLMOD refers to METIS, of which Debian has no archive.
  find_library(WGMODE_ARCHIVE_metis NAMES libmetis.a libmetis.so.5 PATHS ${folders} NO_DEFAULT_PATH)

  foreach(name umfpack cholmod amd camd colamd ccolamd suitesparseconfig metis arpack openblas hdf5 sz aec z yaml
               gomp gfortran quadmath)
    find_library(WGMODE_ARCHIVE_${name} lib${name}.a PATHS ${folders} ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES} NO_DEFAULT_PATH)
    mark_as_advanced(WGMODE_ARCHIVE_${name})
    if(WGMODE_ARCHIVE_${name})
      list(APPEND libraries ${WGMODE_ARCHIVE_${name}})
    elseif(NOT name STREQUAL "quadmath") # which not every processor has
      message(STATUS "There is no lib${name}.a: the program will load libwgmode, and start more slowly")
      return()
    endif()
  endforeach()
  # Gmsh loads a BLAS and an HDF5 of its own, which must not see these. base/blas.c knows OpenBLAS by the symbol.
  list(APPEND libraries Threads::Threads ${CMAKE_DL_LIBS} m -static-libgcc -Wl,--exclude-libs,ALL,-u,openblas_get_config)

  include(CheckCSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES ${libraries})
  check_c_source_compiles("
    void umfpack_dl_symbolic(void), dnaupd_c(void), H5Fcreate(void);
    int main(void) { umfpack_dl_symbolic(); dnaupd_c(); H5Fcreate(); }" WGMODE_ARCHIVES_LINK)
  if(WGMODE_ARCHIVES_LINK)
    set(${result} ${libraries} PARENT_SCOPE)
  endif()
endfunction()
