multimax_test(analysis
  SOURCES command_test.cpp profile_test.cpp sharing_test.cpp trace_test.cpp
  LIBRARIES lab_analysis nlohmann_json::nlohmann_json)
target_compile_definitions(analysis_tests PRIVATE MULTIMAX="$<TARGET_FILE:multimax>")
add_dependencies(analysis_tests multimax)
