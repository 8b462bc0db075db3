#pragma once

#include "compiler/assembler/program.hpp"
#include "compiler/assembler/scanner.hpp"

namespace multimax::assembler {

// Reads the rest of the statement as the operands that the opcode's table entry asks for.
Instruction parseOperands(const ns32000::Opcode& opcode, Scanner& scanner, Program& program);

} // namespace multimax::assembler
