// Each instruction's meaning is a struct with a static `run`, templated on its size and, for the
// frequent ones, on the shapes of its operands. Decoding picks the instance.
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

template <class Meaning>
Handler bySize(const Instruction& instruction) {
    switch (instruction.opcode->size) {
    case 1: return &Meaning::template run<std::uint8_t>;
    case 2: return &Meaning::template run<std::uint16_t>;
    default: return &Meaning::template run<std::uint32_t>;
    }
}

// Specialises the 32-bit form on the shapes of its first `Count` general operands.
template <class Meaning, unsigned Count, Shape... Known>
Handler byShape(const Instruction& in) {
    if constexpr (sizeof...(Known) == Count) {
        return &Meaning::template run<std::uint32_t, Known...>;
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
inline void compare(Registers& registers, T first, T second) {
    constexpr unsigned results = psr::zero | psr::negative | psr::low;
    registers.psr = static_cast<std::uint16_t>(
        (registers.psr & ~results) | (first == second ? psr::zero : 0) |
        (asSigned(first) > asSigned(second) ? psr::negative : 0) | (first > second ? psr::low : 0));
}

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
