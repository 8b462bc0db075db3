multimax_test(umax_shim SOURCES calls_test.cpp processes_test.cpp LIBRARIES lab)
