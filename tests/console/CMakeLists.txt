multimax_test(console SOURCES boot_test.cpp console_test.cpp examples_test.cpp rom_test.cpp LIBRARIES lab_console)
target_compile_definitions(console_tests PRIVATE MULTIMAX="$<TARGET_FILE:multimax>")
add_dependencies(console_tests multimax)
