add_library(lab_monitor STATIC
  changes.cpp debugger.cpp history.cpp line_starts.cpp program_view.cpp replayed_file.cpp tracker.cpp
  travel.cpp
  commands/arguments.cpp commands/context.cpp commands/expression.cpp commands/expression_parser.cpp
  commands/formats.cpp commands/monitor.cpp
  commands/break_commands.cpp commands/machine_commands.cpp commands/move_commands.cpp
  commands/set_command.cpp commands/source_commands.cpp commands/task_commands.cpp)
target_link_libraries(lab_monitor PUBLIC lab)
