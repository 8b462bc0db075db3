include(${CMAKE_CURRENT_SOURCE_DIR}/Libraries.cmake)

add_library(gui STATIC
  app.cpp dialogs.cpp gui.cpp spare_copy.cpp toolbar.cpp
  platform/display.cpp platform/fonts.cpp platform/icon.cpp
  platform/imgui_compat.cpp platform/input.cpp platform/key_layout.cpp platform/keyboard.cpp
  platform/sdl.cpp
  views/agents_panel.cpp views/bus_view.cpp views/caches_view.cpp views/console_view.cpp
  views/cpu_view.cpp views/diagram.cpp views/edit_view.cpp views/machine_view.cpp
  views/paper_view.cpp views/settings_view.cpp views/source_panel.cpp views/source_view.cpp
  views/view.cpp views/joyce/program_stack.cpp
  widgets/automation.cpp widgets/charts.cpp widgets/find_bar.cpp widgets/text_area.cpp
  widgets/text_field.cpp widgets/text_keys.cpp widgets/theme.cpp widgets/widgets.cpp)
target_link_libraries(gui
  PUBLIC gui_model
  PRIVATE lab_report gui_imgui gui_sdl gui_stb nlohmann_json::nlohmann_json)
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
