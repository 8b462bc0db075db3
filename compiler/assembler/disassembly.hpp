// Whole programs as source that assembles back to the same bytes.
#pragma once

#include "support/executable.hpp"

#include <string_view>

namespace multimax::assembler {

// Both throw InputError for a program of more statements than the assembler takes.
std::string disassembleExecutable(const Executable& executable);

// Takes the bytes for code at address 0.
std::string disassembleRaw(std::string_view bytes);

} // namespace multimax::assembler
