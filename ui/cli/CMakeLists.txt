add_executable(multimax
  command_line.cpp
  common.cpp
  info_commands.cpp
  main.cpp
  progress.cpp
  run_command.cpp
  shared_options.cpp
  translate_commands.cpp)
target_link_libraries(multimax PRIVATE lab CLI11::CLI11)
target_compile_definitions(multimax PRIVATE MULTIMAX_VERSION="${PROJECT_VERSION}")
