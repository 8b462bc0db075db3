add_subdirectory(guests)

add_library(lab STATIC
  guest_program.cpp job.cpp json.cpp outcome.cpp released.cpp run.cpp settings.cpp statistics.cpp)
target_link_libraries(lab
  PUBLIC lab_guests
  PRIVATE nlohmann_json::nlohmann_json multimax::toml)

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.joyce ${PROJECT_SOURCE_DIR}/examples/*.s)
multimax_embed(lab multimax::lab::examples ${examples})

foreach(folder report experiments table1 analysis console monitor)
  add_subdirectory(${folder})
endforeach()
