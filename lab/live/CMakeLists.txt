find_package(Threads REQUIRED)

add_library(lab_live STATIC
  cache_heat.cpp carried_breakpoints.cpp document.cpp experiments.cpp load_history.cpp names.cpp
  recorder.cpp session.cpp shell.cpp syntax.cpp text_buffer.cpp text_editor.cpp words.cpp
  workbench.cpp)
target_link_libraries(lab_live
  PUBLIC lab lab_analysis lab_console lab_experiments lab_monitor lab_table1 Threads::Threads)
