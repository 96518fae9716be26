file(GLOB command_sources CONFIGURE_DEPENDS src/cli/*.c)
list(FILTER command_sources EXCLUDE REGEX "/main\\.c$")

file(GLOB geometry_files CONFIGURE_DEPENDS meshes/*.geo)
add_custom_command(OUTPUT templates.c
  COMMAND ${CMAKE_COMMAND} -DFOLDER=${PROJECT_SOURCE_DIR}/meshes -DOUTPUT=templates.c
          -P ${CMAKE_CURRENT_LIST_DIR}/EmbedTemplates.cmake
  DEPENDS ${geometry_files} ${CMAKE_CURRENT_LIST_DIR}/EmbedTemplates.cmake VERBATIM)

add_library(wgmode_commands OBJECT ${command_sources} templates.c)
target_include_directories(wgmode_commands PUBLIC src/cli include)
target_compile_options(wgmode_commands PUBLIC ${WGMODE_WARNINGS})
target_link_libraries(wgmode_commands PRIVATE PkgConfig::YAML)
set(shared_libraries wgmode PkgConfig::YAML m)

add_executable(wgmode_program src/cli/main.c)
set_target_properties(wgmode_program PROPERTIES OUTPUT_NAME wgmode)
target_include_directories(wgmode_program PRIVATE include)
target_compile_options(wgmode_program PRIVATE ${WGMODE_WARNINGS})
target_sources(wgmode_program PRIVATE $<TARGET_OBJECTS:wgmode_commands>)
if(WGMODE_STATIC_PROGRAM AND NOT WGMODE_SANITIZE AND NOT WGMODE_FUZZ)
  include(${CMAKE_CURRENT_LIST_DIR}/StaticLibraries.cmake)
  wgmode_find_archives(archives)
endif()
if(archives)
  target_sources(wgmode_program PRIVATE $<TARGET_OBJECTS:wgmode_objects>)
  target_link_libraries(wgmode_program PRIVATE ${archives})
else()
  target_link_libraries(wgmode_program PRIVATE ${shared_libraries})
endif()

# The man page and the completion are filled in from the program's own option tables.
# This links the commands to the shared library, which fails if one of them reaches past wgmode.h.
file(GLOB describe_sources CONFIGURE_DEPENDS src/cli/describe/*.c)
add_executable(wgmode_describe ${describe_sources})
target_link_libraries(wgmode_describe PRIVATE wgmode_commands ${shared_libraries})
function(wgmode_fill_in frame output)
  set(frame ${PROJECT_SOURCE_DIR}/src/cli/describe/${frame})
  add_custom_command(OUTPUT ${output} COMMAND wgmode_describe ${frame} ${output} DEPENDS wgmode_describe ${frame} VERBATIM)
endfunction()
wgmode_fill_in(wgmode.1.in wgmode.1)
wgmode_fill_in(completion.sh wgmode.bash)
add_custom_target(wgmode_descriptions DEPENDS wgmode.1 wgmode.bash)
add_dependencies(wgmode_program wgmode_descriptions)
