multimax_test(monitor SOURCES debugger_test.cpp monitor_test.cpp LIBRARIES lab_monitor)
