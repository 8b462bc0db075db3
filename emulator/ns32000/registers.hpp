#pragma once

#include "emulator/ns32000/decoder.hpp"

#include <utility>

namespace multimax::ns32000 {

namespace psr {
inline constexpr std::uint16_t carry = 0x001, trace = 0x002, low = 0x004, flag = 0x020;
inline constexpr std::uint16_t zero = 0x040, negative = 0x080, user = 0x100, userStack = 0x200;
inline constexpr std::uint16_t tracePending = 0x400, interrupts = 0x800;
inline constexpr std::uint16_t implemented = 0xFE7;
} // namespace psr

namespace cfg {
inline constexpr std::uint8_t vectoredInterrupts = 0x01, fpu = 0x02, mmu = 0x04;
} // namespace cfg

// What a process owns of the CPU and FPU.
struct Registers {
    std::array<std::uint32_t, Zero + 1> r{}; // r0 to r7, then by BaseRegister
    std::uint32_t otherSp = 0;               // the stack pointer that PSR.S does not select
    std::array<std::uint32_t, 8> f{};        // a long lies in an even/odd pair, low half first
    std::uint32_t fsr = 0;
    std::uint16_t psr = 0;
    std::uint16_t mod = 0;

    bool operator==(const Registers&) const = default;

    bool test(std::uint16_t bits) const { return (psr & bits) != 0; }
    void set(std::uint16_t bits, bool on) {
        psr = static_cast<std::uint16_t>((psr & ~bits) | (on ? bits : 0));
    }
    void setPsr(std::uint16_t value) {
        if (((psr ^ value) & psr::userStack) != 0)
            std::swap(r[Sp], otherSp);
        psr = value & psr::implemented;
    }
};

// The values are positions in the dispatch table.
enum class Trap : std::uint8_t {
    None = 0,
    Abort = 2,
    Slave = 3, // from the FPU; FSR.TT has the cause
    Illegal = 4,
    SupervisorCall = 5,
    DivideByZero = 6,
    Flag = 7,
    Breakpoint = 8,
    Trace = 9,
    Undefined = 10,
};

// FSR.TT.
enum class FloatCondition : std::uint8_t {
    None = 0,
    Underflow = 1,
    Overflow = 2,
    DivideByZero = 3,
    Invalid = 5,
    Inexact = 6,
};

namespace fsr {
inline constexpr std::uint32_t trapType = 0x07, underflowTraps = 0x08, underflowed = 0x10;
inline constexpr std::uint32_t inexactTraps = 0x20, inexact = 0x40, roundingShift = 7;
inline constexpr std::uint32_t implemented = 0xFFFF;
} // namespace fsr

} // namespace multimax::ns32000
