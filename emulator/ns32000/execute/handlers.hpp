// Each instruction's meaning is a struct with a static `run`, templated on its size and, for the
// frequent ones, on the shapes of its operands. Decoding picks the instance. A `run` that takes
// any Executor is compiled a second time, to run ahead.
#pragma once

#include "emulator/ns32000/execute/operands.hpp"

namespace multimax::ns32000 {

// One for each group in `Operation`.
Handler integerHandler(const Instruction& instruction);
Handler extendedIntegerHandler(const Instruction& instruction);
Handler bitHandler(const Instruction& instruction);
Handler stringHandler(const Instruction& instruction);
Handler controlHandler(const Instruction& instruction);
Handler systemHandler(const Instruction& instruction);
Handler floatHandler(const Instruction& instruction);

// Whether it is an LPR or SPR of FP, SP or SB.
bool movesAddressRegister(const Instruction& instruction);

template <class Meaning, class T = std::uint32_t, Shape... Known>
Handler compiled() {
    const InTurn inTurn = &Meaning::template run<T, Known...>;
    if constexpr (requires(Speculation & cpu) { Meaning::template run<T, Known...>(cpu, {}); })
        return {inTurn, Speculation::run<&Meaning::template run<T, Known...>>};
    return inTurn;
}

template <class Meaning>
Handler bySize(const Instruction& instruction) {
    switch (instruction.opcode->size) {
    case 1: return compiled<Meaning, std::uint8_t>();
    case 2: return compiled<Meaning, std::uint16_t>();
    default: return compiled<Meaning, std::uint32_t>();
    }
}

// Specialises the 32-bit form on the shapes of its first `Count` general operands.
template <class Meaning, unsigned Count, Shape... Known>
Handler byShape(const Instruction& in) {
    if constexpr (sizeof...(Known) == Count) {
        return compiled<Meaning, std::uint32_t, Known...>();
    } else {
        if (in.opcode->size == 1 || in.opcode->size == 2)
            return bySize<Meaning>(in);
        switch (shapeOf(in.general[sizeof...(Known)])) {
        case Shape::Register: return byShape<Meaning, Count, Known..., Shape::Register>(in);
        case Shape::Immediate: return byShape<Meaning, Count, Known..., Shape::Immediate>(in);
        case Shape::Stack: return byShape<Meaning, Count, Known..., Shape::Stack>(in);
        case Shape::Relative: return byShape<Meaning, Count, Known..., Shape::Relative>(in);
        default: return byShape<Meaning, Count, Known..., Shape::Any>(in);
        }
    }
}

template <class T>
constexpr std::make_signed_t<T> asSigned(T value) {
    return static_cast<std::make_signed_t<T>>(value);
}

template <class T>
inline void compare(Executor auto& cpu, T first, T second) {
    // Written with masks, since the compiler would branch on anything plainer.
    const auto flagIf = [](bool holds, unsigned flag) {
        return -static_cast<unsigned>(holds) & flag;
    };
    cpu.setFlags(psr::zero | psr::negative | psr::low,
                 flagIf(first == second, psr::zero) |
                     flagIf(asSigned(first) > asSigned(second), psr::negative) |
                     flagIf(first > second, psr::low));
}

inline constexpr unsigned alwaysHolds = 14;

// An odd condition code is the opposite of the even one before it.
inline bool conditionHolds(const Registers& registers, unsigned code) {
    static constexpr std::array<std::uint16_t, 8> tested = {psr::zero,
                                                            psr::carry,
                                                            psr::low,
                                                            psr::negative,
                                                            psr::flag,
                                                            psr::zero | psr::low,
                                                            psr::zero | psr::negative,
                                                            0};
    constexpr unsigned firstThatHoldsWhenClear = 10;
    const bool anySet = registers.test(tested[code / 2]);
    return (anySet != (code >= firstThatHoldsWhenClear)) != (code % 2 != 0);
}

} // namespace multimax::ns32000
