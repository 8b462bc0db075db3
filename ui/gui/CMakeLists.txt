include(${CMAKE_CURRENT_SOURCE_DIR}/Libraries.cmake)

add_library(gui STATIC
  agents_panel.cpp app.cpp bus_view.cpp caches_view.cpp charts.cpp console_view.cpp cpu_view.cpp
  diagram.cpp dialogs.cpp display.cpp edit_view.cpp find_bar.cpp gui.cpp
  imgui_compat.cpp input.cpp joyce_view.cpp key_layout.cpp keyboard.cpp
  machine_view.cpp paper_view.cpp probe.cpp sdl.cpp settings_view.cpp source_panel.cpp theme.cpp
  spare_copy.cpp text_area.cpp text_keys.cpp toolbar.cpp view.cpp widgets.cpp)
target_sources(gui PRIVATE characters.cpp fonts.cpp icon.cpp text_field.cpp)
target_link_libraries(gui
  PUBLIC lab_live
  PRIVATE gui_imgui gui_sdl gui_stb nlohmann_json::nlohmann_json)
target_compile_definitions(gui INTERFACE MULTIMAX_HAS_GUI)

set(fonts "")
foreach(face Sans Sans-Bold SansMono)
  find_file(MULTIMAX_FONT_${face} DejaVu${face}.ttf
    PATHS /usr/share/fonts /usr/local/share/fonts ~/Library/Fonts /Library/Fonts
    PATH_SUFFIXES truetype/dejavu dejavu TTF truetype fonts
                  dejavu-sans-fonts dejavu-sans-mono-fonts)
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
