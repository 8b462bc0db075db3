#pragma once

#include "compiler/assembler/program.hpp"
#include "compiler/assembler/scanner.hpp"

namespace multimax::assembler {

// Reads as much as forms an expression, so it stops before the "(r0)" of "4+4(r0)".
Expression parseExpression(Scanner& scanner, Program& program);

// For a value that decides what is assembled next, and so cannot wait.
std::int64_t parseConstant(Scanner& scanner, Program& program);

// Decimal, 0x hexadecimal, 0b binary or 0 octal, of up to 64 bits.
std::optional<std::int64_t> parseInteger(std::string_view text);

} // namespace multimax::assembler
