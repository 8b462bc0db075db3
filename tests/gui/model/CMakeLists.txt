multimax_test(playback SOURCES playback_test.cpp source_test.cpp LIBRARIES gui_model)
multimax_test(editing SOURCES document_test.cpp syntax_test.cpp text_editor_test.cpp
  LIBRARIES gui_model)

set_property(TEST playback editing APPEND PROPERTY LABELS gui)
