add_library(lab STATIC
  guest_program.cpp inspector.cpp job.cpp joyce_image.cpp json.cpp kernel_view.cpp reports.cpp
  run.cpp settings.cpp statistics.cpp)
target_link_libraries(lab
  PUBLIC assembler joyce kernel roms umax_shim
  PRIVATE nlohmann_json::nlohmann_json multimax::toml)

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.joyce ${PROJECT_SOURCE_DIR}/examples/*.s)
multimax_embed(lab multimax::lab::examples ${examples})

foreach(folder report experiments table1 analysis console monitor live)
  add_subdirectory(${folder})
endforeach()
