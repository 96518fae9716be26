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
