find_package(PkgConfig REQUIRED)
pkg_check_modules(imgui REQUIRED imgui)
pkg_check_modules(sdl2 REQUIRED sdl2)
pkg_check_modules(stb REQUIRED stb)
# SDL2 is loaded on demand (see sdl.hpp), and these two are static where they can be, so that the
# other commands start as quickly as without the window.
find_library(MULTIMAX_IMGUI_LIBRARY NAMES libimgui.a imgui HINTS ${imgui_LIBDIR} REQUIRED)
find_library(MULTIMAX_STB_LIBRARY NAMES libstb.a stb HINTS ${stb_LIBDIR} REQUIRED)

add_library(gui STATIC
  agents_panel.cpp app.cpp bus_view.cpp caches_view.cpp charts.cpp console_view.cpp cpu_view.cpp
  diagram.cpp dialogs.cpp display.cpp edit_view.cpp gui.cpp
  imgui_compat.cpp input.cpp joyce_view.cpp key_layout.cpp keyboard.cpp
  machine_view.cpp paper_view.cpp probe.cpp sdl.cpp settings_view.cpp source_panel.cpp theme.cpp
  toolbar.cpp view.cpp widgets.cpp)
target_include_directories(gui SYSTEM PRIVATE
  ${imgui_INCLUDE_DIRS} ${sdl2_INCLUDE_DIRS} ${stb_INCLUDE_DIRS})
target_link_libraries(gui
  PUBLIC lab_live
  PRIVATE ${MULTIMAX_IMGUI_LIBRARY} ${MULTIMAX_STB_LIBRARY} ${CMAKE_DL_LIBS}
          nlohmann_json::nlohmann_json)
target_compile_definitions(gui INTERFACE MULTIMAX_HAS_GUI)

set(fonts "")
foreach(face Sans Sans-Bold SansMono)
  find_file(MULTIMAX_FONT_${face} DejaVu${face}.ttf
    PATHS /usr/share/fonts /usr/local/share/fonts
    PATH_SUFFIXES truetype/dejavu dejavu TTF truetype dejavu-sans-fonts dejavu-sans-mono-fonts)
  if(MULTIMAX_FONT_${face})
    list(APPEND fonts ${MULTIMAX_FONT_${face}})
  else()
    message(STATUS "DejaVu${face}.ttf not found: the window will use ImGui's own font for it")
  endif()
endforeach()
if(fonts)
  multimax_embed(gui multimax::gui::embeddedFonts ${fonts})
  target_compile_definitions(gui PRIVATE MULTIMAX_HAS_FONTS)
endif()
