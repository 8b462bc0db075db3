#pragma once

#include "compiler/assembler/assembler.hpp"
#include "compiler/assembler/program.hpp"

namespace multimax::assembler {

inline constexpr std::uint32_t textAddress = 0x1000;
inline constexpr std::uint32_t pageBytes = 4096;
inline constexpr std::uint32_t bssAlignment = 16;

// Gives everything its address and size, and returns the sections that are not empty.
// The symbols must have been resolved.
std::vector<Section> layOut(Program& program, const Options& options, Reporter& reporter);

} // namespace multimax::assembler
