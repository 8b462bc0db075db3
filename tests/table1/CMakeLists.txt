multimax_test(table1 SOURCES table1_test.cpp LIBRARIES lab_table1 nlohmann_json::nlohmann_json)
