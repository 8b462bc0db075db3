#pragma once

#include "emulator/ns32000/decoder.hpp"

#include <functional>

namespace multimax::ns32000 {

// Gives the symbol for an address, or an empty string.
using AddressNamer = std::function<std::string(std::uint32_t)>;

// The instruction in the assembler's syntax. Without a namer, branches read `n(pc)`. The second
// is asked about 32-bit immediates.
std::string disassemble(const Instruction& instruction, std::uint32_t address = 0,
                        const AddressNamer& namer = {}, const AddressNamer& immediateNamer = {});

} // namespace multimax::ns32000
