add_executable(ns32000-conform conform.cpp)
target_link_libraries(ns32000-conform PRIVATE ns32000 fmt::fmt nlohmann_json::nlohmann_json)
