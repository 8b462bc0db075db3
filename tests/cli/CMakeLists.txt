multimax_test(cli HEAVY SOURCES cli_test.cpp LIBRARIES support fmt::fmt nlohmann_json::nlohmann_json)
target_compile_definitions(cli_tests PRIVATE MULTIMAX="$<TARGET_FILE:multimax>")
add_dependencies(cli_tests multimax)
