cmake_minimum_required(VERSION 3.20)
project(wgmode VERSION 1.0.0 LANGUAGES C DESCRIPTION "Finite element mode solver for optical waveguides")

option(WGMODE_STATIC_PROGRAM "Link the library and its dependencies into the program, where their archives exist" ON)
option(WGMODE_TESTS "Build the tests and the examples" OFF)
option(WGMODE_WERROR "Treat compiler warnings in the source as errors" OFF)
option(WGMODE_SANITIZE "Build with ASan and UBSan" OFF)
option(WGMODE_FUZZ "Build the libFuzzer targets, as tests/fuzz/run.sh does" OFF)
option(WGMODE_COVERAGE "Count the lines that run, for gcov" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
add_compile_definitions(_XOPEN_SOURCE=700)
if(WGMODE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=address,undefined)
endif()
if(WGMODE_COVERAGE)
  add_compile_options(--coverage -include${PROJECT_SOURCE_DIR}/tests/coverage.h)
  add_link_options(--coverage)
endif()

include(cmake/Dependencies.cmake)

set(WGMODE_WARNINGS -Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
    $<$<BOOL:${WGMODE_WERROR}>:-Werror>)

file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c)
list(FILTER library_sources EXCLUDE REGEX "/src/cli/")

# The unit tests link these objects, to reach what the shared library hides.
add_library(wgmode_objects OBJECT ${library_sources})
set_target_properties(wgmode_objects PROPERTIES POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_include_directories(wgmode_objects PUBLIC include src)
target_compile_definitions(wgmode_objects PRIVATE WGMODE_VERSION_TEXT="${PROJECT_VERSION}")
# Complex products skip the recovery of infinities, which otherwise costs a branch each. The vectorised
# kernels may fuse a product with a sum.
target_compile_options(wgmode_objects PRIVATE ${WGMODE_WARNINGS} -ffp-contract=fast -fno-math-errno $<$<C_COMPILER_ID:GNU>:-fcx-limited-range>)
target_link_libraries(wgmode_objects PUBLIC wgmode_dependencies)
if(WGMODE_SANITIZE)
  # ASan checks each access of these kernels. UBSan's checks of the same pointers would double the time of a solve.
  set_source_files_properties(src/base/block.c src/eigen/triangular.c src/element/evaluate.c src/element/form.c
    src/element/matrix.c src/assemble/builder.c src/assemble/condensed.c PROPERTIES COMPILE_OPTIONS
    "-fno-sanitize=pointer-overflow,alignment,null,object-size;-fno-sanitize-address-use-after-scope")
endif()

add_library(wgmode SHARED)
add_library(wgmode::wgmode ALIAS wgmode)
target_link_libraries(wgmode PRIVATE wgmode_objects)
target_include_directories(wgmode PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(wgmode PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

include(cmake/Program.cmake)
include(cmake/Install.cmake)
if(CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  include(cmake/Package.cmake)
endif()

if(WGMODE_TESTS)
  enable_testing()
  add_subdirectory(examples)
  add_subdirectory(tests)
endif()
if(WGMODE_TESTS OR WGMODE_FUZZ)
  add_subdirectory(tests/fuzz)
endif()
