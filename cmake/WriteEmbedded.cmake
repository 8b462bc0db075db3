# Run by multimax_embed: writes FILES to OUTPUT as the C++ definition of FUNCTION.
string(REGEX MATCH "^(.*)::([^:]+)$" ignored ${FUNCTION})
set(namespace ${CMAKE_MATCH_1})
set(name ${CMAKE_MATCH_2})

set(entries "")
foreach(file IN LISTS FILES)
  get_filename_component(file_name "${file}" NAME)
  file(READ "${file}" hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${hex}")
  string(APPEND entries "        {\"${file_name}\", \"${escaped}\"sv},\n")
endforeach()

file(WRITE "${OUTPUT}" "#include \"support/embedded.hpp\"
#pragma GCC diagnostic ignored \"-Woverlength-strings\"
namespace ${namespace} {
std::span<const EmbeddedFile> ${name}() {
    using namespace std::string_view_literals;
    static constexpr EmbeddedFile files[] = {
${entries}    };
    return files;
}
}
")
