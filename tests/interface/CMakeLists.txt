multimax_test(interface
  SOURCES bare_machine_test.cpp console_test.cpp debugger_test.cpp job_test.cpp profiler_test.cpp
          run_test.cpp tracer_test.cpp
  LIBRARIES lab_analysis lab_console lab_monitor)
