file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.c)
list(FILTER command_sources EXCLUDE REGEX "/main\\.c$")

file(GLOB geometry_files CONFIGURE_DEPENDS meshes/*.geo)
add_custom_command(OUTPUT templates.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/meshes -DOUTPUT=templates.c
          -P ${CMAKE_CURRENT_LIST_DIR}/EmbedTemplates.cmake
  DEPENDS ${geometry_files} ${CMAKE_CURRENT_LIST_DIR}/EmbedTemplates.cmake VERBATIM)

add_library(wgmode_commands OBJECT ${command_sources} templates.c)
target_include_directories(wgmode_commands PUBLIC src/cli)
target_compile_options(wgmode_commands PUBLIC ${WGMODE_WARNINGS})
target_link_libraries(wgmode_commands PUBLIC wgmode PkgConfig::YAML m)

add_executable(wgmode_program src/cli/main.c)
set_target_properties(wgmode_program PROPERTIES OUTPUT_NAME wgmode)
target_link_libraries(wgmode_program PRIVATE wgmode_commands)

# The man page and the completion are filled in from the program's own option tables.
file(GLOB describe_sources CONFIGURE_DEPENDS src/cli/describe/*.c)
add_executable(wgmode_describe ${describe_sources})
target_link_libraries(wgmode_describe PRIVATE wgmode_commands)
function(wgmode_fill_in frame output)
  set(frame ${PROJECT_SOURCE_DIR}/src/cli/describe/${frame})
  add_custom_command(OUTPUT ${output} COMMAND wgmode_describe ${frame} ${output} DEPENDS wgmode_describe ${frame} VERBATIM)
endfunction()
wgmode_fill_in(wgmode.1.in wgmode.1)
wgmode_fill_in(completion.sh wgmode.bash)
add_custom_target(wgmode_descriptions DEPENDS wgmode.1 wgmode.bash)
add_dependencies(wgmode_program wgmode_descriptions)
