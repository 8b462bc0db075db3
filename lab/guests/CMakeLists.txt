add_library(lab_guests STATIC
  debug_info.cpp finding.cpp language_rules.cpp languages.cpp place.cpp
  assembly/language.cpp assembly/rules.cpp assembly/runtime.cpp
  joyce/deadlock.cpp joyce/debug_info.cpp joyce/failure.cpp joyce/image.cpp joyce/inspector.cpp
  joyce/kernel_abi.cpp joyce/kernel_view.cpp joyce/language.cpp joyce/names.cpp joyce/places.cpp
  joyce/rules.cpp joyce/runtime.cpp joyce/variables.cpp)
target_link_libraries(lab_guests PUBLIC assembler joyce kernel roms umax_shim)
