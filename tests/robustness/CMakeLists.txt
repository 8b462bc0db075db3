multimax_test(robustness
  SOURCES failures_test.cpp fuzz_test.cpp stress_test.cpp tutorial_test.cpp
  LIBRARIES fuzz_targets lab)

add_test(NAME scripts COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/scripts_test.sh)
add_test(NAME layers COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/layers_test.sh)
add_test(NAME install
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install_test.sh ${CMAKE_COMMAND} ${PROJECT_BINARY_DIR} ${PROJECT_VERSION}
          $<BOOL:${MULTIMAX_GUI}>)
add_test(NAME completion COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/completion_test.sh $<TARGET_FILE:multimax>)
