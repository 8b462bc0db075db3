#pragma once

#include "emulator/ns32000/instruction_table.hpp"

namespace multimax::ns32000 {

inline constexpr unsigned longestInstruction = 25;

// What an address can be relative to, after r0 to r7. Absolute addresses are relative to Zero.
enum BaseRegister : std::uint8_t { Fp = 8, Sp, Sb, Pc, Zero };

enum class Mode : std::uint8_t {
    Register,       // base
    Immediate,      // displacement holds the low 32 bits, outer the high
    TopOfStack,     //
    Relative,       // displacement(base)
    MemoryRelative, // outer(displacement(base))
    External,       // ext(displacement)+outer
};

struct Operand {
    Mode mode = Mode::Register;
    std::uint8_t base = 0;
    std::uint8_t index = 0;
    std::uint8_t scale = 0; // 1, 2, 4 or 8; 0 when not indexed
    std::int32_t displacement = 0;
    std::int32_t outer = 0;

    bool isRegister() const { return mode == Mode::Register && scale == 0; }
    std::uint64_t immediate() const {
        return std::uint64_t{static_cast<std::uint32_t>(outer)} << 32 |
               static_cast<std::uint32_t>(displacement);
    }
};

// An instruction taken apart. It does not depend on its own address.
struct Instruction {
    const Opcode* opcode = nullptr;
    std::array<Operand, 2> general{}; // in the order written
    // The other operands, in the order written. A register list has r0 in bit 0, a block length
    // counts bytes less one element, and a field length runs from 1 to 32.
    std::array<std::int32_t, 2> implied{};
    std::uint8_t length = 0;
};

enum class DecodeStatus : std::uint8_t { Ok, Undefined, Truncated };

// Reserved addressing modes and register numbers, and immediates that are not read, are Undefined.
DecodeStatus decode(std::span<const std::uint8_t> bytes, Instruction& instruction);

} // namespace multimax::ns32000
