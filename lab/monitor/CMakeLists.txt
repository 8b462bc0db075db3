add_library(lab_monitor STATIC
  line_starts.cpp debugger.cpp history.cpp program_view.cpp replayed_file.cpp tracker.cpp travel.cpp
  values.cpp
  break_commands.cpp expression.cpp joyce_commands.cpp machine_commands.cpp monitor.cpp
  move_commands.cpp session.cpp)
target_link_libraries(lab_monitor PUBLIC lab)
