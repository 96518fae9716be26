add_executable(example_strip strip.c)
set_target_properties(example_strip PROPERTIES OUTPUT_NAME strip)
target_compile_options(example_strip PRIVATE ${WGMODE_WARNINGS})
target_link_libraries(example_strip PRIVATE wgmode)
