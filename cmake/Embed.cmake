# multimax_embed(<target> <function> <file>...)
#
# Compiles the files into the target and defines `std::span<const EmbeddedFile> <function>()`,
# where <function> is a qualified name. Each file is known by its name without the folder.
function(multimax_embed target function)
  string(MAKE_C_IDENTIFIER ${function} stem)
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${stem}.cpp)
  set(script ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/WriteEmbedded.cmake)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} "-DFILES=${ARGN}" -P ${script}
    DEPENDS ${ARGN} ${script}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    VERBATIM)
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${target} PRIVATE ${output})
endfunction()

# multimax_assemble(<output> <source> [OPTIONS <option>...] [DEPENDS <file>...])
# Source lines are left out, as they would put this build's paths into the program.
function(multimax_assemble output source)
  cmake_parse_arguments(AS "" "" "OPTIONS;DEPENDS" ${ARGN})
  add_custom_command(
    OUTPUT ${output}
    COMMAND multimax-as ${source} ${output} --no-lines ${AS_OPTIONS}
    DEPENDS multimax-as ${source} ${AS_DEPENDS}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
    VERBATIM)
endfunction()
