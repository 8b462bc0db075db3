add_library(lab_analysis STATIC
  operand_reads.cpp profile.cpp routines.cpp sharing_profile.cpp time_profile.cpp trace.cpp
  timeline.cpp trace_file.cpp tracks.cpp)
target_link_libraries(lab_analysis PUBLIC lab PRIVATE nlohmann_json::nlohmann_json)
