# What the window shows, without the drawing. It needs neither ImGui nor SDL.
find_package(Threads REQUIRED)

add_library(gui_model STATIC
  background_work.cpp cache_heat.cpp carried_breakpoints.cpp document.cpp listings.cpp
  load_history.cpp names.cpp playback.cpp recorder.cpp shell.cpp syntax.cpp text_buffer.cpp
  text_editor.cpp words.cpp workbench.cpp)
target_link_libraries(gui_model
  PUBLIC lab lab_analysis lab_console lab_experiments lab_monitor lab_table1 Threads::Threads)
