add_library(lab_monitor STATIC
  line_starts.cpp debugger.cpp history.cpp program_view.cpp replayed_file.cpp tracker.cpp travel.cpp
  values.cpp
  assembly_rules.cpp expression.cpp expression_parser.cpp formats.cpp joyce_names.cpp joyce_rules.cpp
  language_rules.cpp
  break_commands.cpp joyce_commands.cpp machine_commands.cpp monitor.cpp
  move_commands.cpp session.cpp)
target_link_libraries(lab_monitor PUBLIC lab)
