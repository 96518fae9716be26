pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each unit/test_*.c is one cmocka program; the other files there are shared by all.
file(GLOB unit_tests CONFIGURE_DEPENDS unit/test_*.c)
file(GLOB unit_support CONFIGURE_DEPENDS unit/*.c)
list(FILTER unit_support EXCLUDE REGEX "/test_[^/]*$")
foreach(source ${unit_tests})
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source} ${unit_support})
  target_link_libraries(${name} PRIVATE wgmode_objects PkgConfig::CMOCKA)
  target_compile_definitions(${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_test(NAME ${name} COMMAND ${name})
endforeach()

# The Gmsh SDK is the mesh reader's second opinion.
target_link_libraries(test_mesh_gmsh PRIVATE ${GMSH_LIBRARY})

# It counts these calls.
target_link_options(test_effort PRIVATE LINKER:--wrap=wg_factorise,--wrap=wg_factors_solve,--wrap=wg_arnoldi)

# The allocations of the library, and of SuiteSparse, pass through this test.
find_library(SUITESPARSE_CONFIG_LIBRARY suitesparseconfig REQUIRED)
target_link_libraries(test_allocation PRIVATE ${SUITESPARSE_CONFIG_LIBRARY})
target_link_options(test_allocation PRIVATE LINKER:--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=strdup,--wrap=strndup,--wrap=free)
set_tests_properties(test_allocation test_threads PROPERTIES
  ENVIRONMENT "LSAN_OPTIONS=suppressions='${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp':print_suppressions=0")

# Debian's own Python comes first: it is the one that sees Debian's pytest and h5py.
find_program(WGMODE_PYTHON python3 HINTS /usr/bin REQUIRED)
add_test(NAME program COMMAND ${WGMODE_PYTHON} -m pytest -q -rfEs ${CMAKE_CURRENT_SOURCE_DIR}/program)
set_tests_properties(program PROPERTIES ENVIRONMENT WGMODE_PROGRAM=${PROJECT_BINARY_DIR}/wgmode)
