# Writes the table that src/cli/templates.h declares.
#     cmake -DFOLDER=meshes -DOUTPUT=templates.c -P EmbedTemplates.cmake
# A template is a .geo file whose first line describes it and whose second is the command that solves it.
file(GLOB files ${FOLDER}/*.geo)
foreach(file ${files})
  get_filename_component(name ${file} NAME_WE)
  file(READ ${file} text)
  if(NOT text MATCHES "^// ([^\r\n]+)\r?\n// +wgmode (${name}\\.geo[^\r\n]*)")
    continue()
  endif()
  set(description "${CMAKE_MATCH_1}")
  set(arguments "${CMAKE_MATCH_2}")
  if("${description}${arguments}" MATCHES "[\"\\\\\t]")
    message(FATAL_ERROR "${file}: the first two lines go into C, JSON and CSV as they are: use no quote, backslash or tab")
  endif()
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND rows "    {\"${name}\", \"${description}\", \"${arguments}\",\n     \"${bytes}\"},\n")
  list(APPEND names ${name})
endforeach()
list(JOIN names "|" names)
file(WRITE ${OUTPUT} "#include \"templates.h\"

const char cli_template_names[] = \"${names}\";
const cli_template cli_templates[] = {
${rows}    {0},
};
")
