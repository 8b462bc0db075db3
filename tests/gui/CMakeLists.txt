multimax_test(live SOURCES live_test.cpp LIBRARIES lab_live)
multimax_test(editing SOURCES document_test.cpp syntax_test.cpp text_editor_test.cpp
  LIBRARIES lab_live)

multimax_test(gui HEAVY COMMANDS
  SOURCES editor_test.cpp keyboard_test.cpp screenshot_test.cpp window_test.cpp
  LIBRARIES gui_stb)

set_property(TEST live editing gui APPEND PROPERTY LABELS gui)
