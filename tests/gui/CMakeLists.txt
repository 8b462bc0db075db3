multimax_test(live HEAVY SOURCES live_test.cpp LIBRARIES lab_live)

multimax_test(gui HEAVY COMMANDS SOURCES screenshot_test.cpp window_test.cpp
  LIBRARIES support fmt::fmt nlohmann_json::nlohmann_json ${MULTIMAX_STB_LIBRARY})
target_include_directories(gui_tests SYSTEM PRIVATE ${stb_INCLUDE_DIRS})

set_property(TEST live gui APPEND PROPERTY LABELS gui)
