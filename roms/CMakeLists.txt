set(image ${CMAKE_CURRENT_BINARY_DIR}/boot.coff)
multimax_assemble(${image} boot.s OPTIONS --origin 0xFFFA0000 DEPENDS console.s self_test.s)

add_library(roms STATIC roms.cpp)
target_link_libraries(roms PUBLIC support)
multimax_embed(roms multimax::roms::files ${image})
