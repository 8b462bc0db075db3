add_executable(multimax
  benchmark_command.cpp
  boot_command.cpp
  command_line.cpp
  common.cpp
  completion.cpp
  debug_command.cpp
  gui_command.cpp
  info_commands.cpp
  line_editor.cpp
  line_reader.cpp
  main.cpp
  manual.cpp
  progress.cpp
  run_command.cpp
  script_decoder.cpp
  seeds.cpp
  shared_options.cpp
  sweep_command.cpp
  table1_command.cpp
  translate_commands.cpp)
target_link_libraries(multimax PRIVATE
  lab lab_analysis lab_console lab_experiments lab_monitor lab_report lab_table1
  CLI11::CLI11 multimax::libedit)
target_compile_definitions(multimax PRIVATE MULTIMAX_VERSION="${PROJECT_VERSION}")
if(TARGET gui)
  target_link_libraries(multimax PRIVATE gui)
endif()
