multimax_test(monitor COMMANDS
  SOURCES assembly_lines_test.cpp commands_test.cpp debug_test.cpp debugger_test.cpp expression_test.cpp monitor_test.cpp
          prompt_test.cpp random_expression_test.cpp set_test.cpp
  LIBRARIES lab_monitor)
