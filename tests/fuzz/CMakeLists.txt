# Each fuzz_NAME.c is a target. With WGMODE_FUZZ libFuzzer drives it; else replay.c runs it on corpus/NAME, as a test.
add_library(fuzz_harness OBJECT harness.c $<$<NOT:$<BOOL:${WGMODE_FUZZ}>>:replay.c>)
target_compile_options(fuzz_harness PUBLIC ${WGMODE_WARNINGS})
target_link_libraries(fuzz_harness PUBLIC wgmode_objects)
target_link_options(fuzz_harness PUBLIC LINKER:--wrap=fopen,--wrap=open $<$<BOOL:${WGMODE_FUZZ}>:-fsanitize=fuzzer>)

file(GLOB fuzz_sources CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${fuzz_sources})
  get_filename_component(target ${source} NAME_WE)
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE fuzz_harness wgmode_objects)
  string(REPLACE fuzz_ corpus/ folder ${target})
  file(GLOB corpus CONFIGURE_DEPENDS ${folder}/*)
  add_test(NAME ${target} COMMAND ${target} ${corpus})
endforeach()

target_sources(fuzz_config PRIVATE $<TARGET_OBJECTS:wgmode_commands>)
target_include_directories(fuzz_config PRIVATE ${PROJECT_SOURCE_DIR}/src/cli)
