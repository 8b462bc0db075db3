// An instruction between its text and its bytes.
#pragma once

#include "compiler/assembler/expression.hpp"
#include "emulator/ns32000/instruction_table.hpp"

namespace multimax::assembler {

struct Operand {
    // Of a general operand: its ns32000::mode_code, before any indexing.
    std::uint8_t mode = 0;
    std::uint8_t indexRegister = 0;
    std::optional<std::uint8_t> scale; // its logarithm
    // A lone expression. In a general operand it is an immediate or, if it proves to be an
    // address, relative to the PC.
    bool isBare = false;
    bool isRealBits = false;
    Expression value; // also an inner displacement, a register number or a set of options
    Expression outer;
    Place place;
};

struct Instruction {
    const ns32000::Opcode* opcode = nullptr;
    std::vector<Operand> operands; // one for each of the opcode's
};

// The size in bytes of each of an instruction's displacements, in the order they are encoded.
using Widths = std::array<std::uint8_t, 5>;

struct Encoding {
    std::vector<std::uint8_t> bytes;
    Widths widths{};
    // Not thrown, because a value may be out of range only until the layout settles.
    std::optional<Mistake> mistake;
    std::vector<Mistake> warnings;
};

// Each displacement is as short as its value and `atLeast` allow.
Encoding encode(const Instruction& instruction, const Terms& terms, std::int64_t address,
                const Widths& atLeast = {});

} // namespace multimax::assembler
