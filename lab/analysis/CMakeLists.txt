add_library(lab_analysis STATIC
  code_map.cpp operand_reads.cpp profile.cpp sharing_profile.cpp time_profile.cpp trace.cpp
  trace_file.cpp)
target_link_libraries(lab_analysis PUBLIC lab PRIVATE nlohmann_json::nlohmann_json)
