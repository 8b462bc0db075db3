add_subdirectory(model)

multimax_test(gui HEAVY COMMANDS
  SOURCES editor_test.cpp keyboard_test.cpp screenshot_test.cpp window_test.cpp
  LIBRARIES gui_stb)

set_property(TEST gui APPEND PROPERTY LABELS gui)
