# The libraries that every build needs. fmt and toml++ are used as multimax::fmt and multimax::toml.
include(CheckCXXSourceCompiles)

find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

# multimax_links(<result> <target> <program>) tells whether the program links with that library.
# One compiled for libstdc++, as a Linux distribution's are, does not link with libc++.
function(multimax_links result target program)
  set(CMAKE_REQUIRED_LIBRARIES ${target})
  check_cxx_source_compiles("${program}" ${result})
endfunction()

# The compiled forms are preferred, since they make the build quicker.
add_library(multimax::fmt INTERFACE IMPORTED)
multimax_links(MULTIMAX_FMT_LINKS fmt::fmt [[
  #include <fmt/format.h>
  int main(int count, char**) { return fmt::format("{}", count).empty(); }]])
if(MULTIMAX_FMT_LINKS)
  target_link_libraries(multimax::fmt INTERFACE fmt::fmt)
else()
  target_link_libraries(multimax::fmt INTERFACE fmt::fmt-header-only)
endif()
if(fmt_VERSION VERSION_GREATER_EQUAL 12)
  # Without this, <fmt/core.h> lacks fmt::format from 12.2 on.
  target_compile_definitions(multimax::fmt INTERFACE FMT_DEPRECATED_HEAVY_CORE)
endif()

add_library(multimax::toml INTERFACE IMPORTED)
multimax_links(MULTIMAX_TOML_LINKS tomlplusplus::tomlplusplus [[
  #include <toml++/toml.h>
  int main() { return toml::parse("").contains("key"); }]])
if(MULTIMAX_TOML_LINKS)
  target_link_libraries(multimax::toml INTERFACE tomlplusplus::tomlplusplus)
else()
  get_target_property(toml_headers tomlplusplus::tomlplusplus INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(multimax::toml INTERFACE ${toml_headers})
endif()

# macOS and NetBSD have libedit in the base system, where pkg-config does not know of it.
find_path(MULTIMAX_LIBEDIT_HEADERS histedit.h REQUIRED)
find_library(MULTIMAX_LIBEDIT_LIBRARY edit REQUIRED)
add_library(multimax::libedit INTERFACE IMPORTED)
target_include_directories(multimax::libedit INTERFACE ${MULTIMAX_LIBEDIT_HEADERS})
target_link_libraries(multimax::libedit INTERFACE ${MULTIMAX_LIBEDIT_LIBRARY})
