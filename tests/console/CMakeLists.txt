multimax_test(console COMMANDS SOURCES boot_test.cpp console_test.cpp examples_test.cpp rom_test.cpp LIBRARIES lab_console)
