// Each instruction's semantics are a struct with a static `run`, templated on its size and, for the
// frequent ones, on the shapes of its operands. Decoding picks the instance. A `run` that takes
// any Executor is compiled a second time, to run ahead.
#pragma once

#include "emulator/ns32000/execute/operands.hpp"

#include <optional>

namespace multimax::ns32000 {

// One for each file. All but the last return an empty handler for another's instruction.
Handler integerHandler(const Instruction& instruction);
Handler extendedIntegerHandler(const Instruction& instruction);
Handler bitHandler(const Instruction& instruction);
Handler stringHandler(const Instruction& instruction);
Handler controlHandler(const Instruction& instruction);
Handler systemHandler(const Instruction& instruction);
Handler floatHandler(const Instruction& instruction);

// Whether it is an LPR or SPR of FP, SP or SB.
bool movesAddressRegister(const Instruction& instruction);

template <class Semantics, class T = std::uint32_t, Shape... Known>
Handler compiled() {
    const InOrder inOrder = &Semantics::template run<T, Known...>;
    if constexpr (requires(Speculation & cpu) { Semantics::template run<T, Known...>(cpu, {}); })
        return {inOrder, Speculation::run<&Semantics::template run<T, Known...>>};
    return inOrder;
}

template <class Semantics>
Handler bySize(const Instruction& instruction) {
    switch (instruction.opcode->size) {
    case 1: return compiled<Semantics, std::uint8_t>();
    case 2: return compiled<Semantics, std::uint16_t>();
    default: return compiled<Semantics, std::uint32_t>();
    }
}

// Specialises the form for T on the shapes of its first `Count` general operands.
template <class Semantics, unsigned Count, class T, Shape... Known>
Handler forShapes(const Instruction& in) {
    if constexpr (sizeof...(Known) == Count) {
        return compiled<Semantics, T, Known...>();
    } else {
        switch (shapeOf(in.general[sizeof...(Known)])) {
        case Shape::Register: return forShapes<Semantics, Count, T, Known..., Shape::Register>(in);
        case Shape::Immediate:
            return forShapes<Semantics, Count, T, Known..., Shape::Immediate>(in);
        case Shape::Stack: return forShapes<Semantics, Count, T, Known..., Shape::Stack>(in);
        case Shape::Relative: return forShapes<Semantics, Count, T, Known..., Shape::Relative>(in);
        default: return forShapes<Semantics, Count, T, Known..., Shape::Any>(in);
        }
    }
}

// For the most frequent instructions: every shape of the 32-bit form, and of the 8-bit form too if
// it has one operand.
template <class Semantics, unsigned Count>
Handler byShape(const Instruction& in) {
    if constexpr (Count == 1)
        if (in.opcode->size == 1)
            return forShapes<Semantics, Count, std::uint8_t>(in);
    if (in.opcode->size == 1 || in.opcode->size == 2)
        return bySize<Semantics>(in);
    return forShapes<Semantics, Count, std::uint32_t>(in);
}

// For the fairly frequent, where each instance costs time to compile: only the shapes of
// expressions worked out in registers or on the stack.
template <class Semantics, class T>
std::optional<Handler> forUsualShapes(const Instruction& in) {
    using enum Shape;
    const auto are = [&](Shape first, Shape second) {
        return shapeOf(in.general[0]) == first && shapeOf(in.general[1]) == second;
    };
    if (are(Register, Register))
        return compiled<Semantics, T, Register, Register>();
    if (are(Relative, Register))
        return compiled<Semantics, T, Relative, Register>();
    if (are(Stack, Register))
        return compiled<Semantics, T, Stack, Register>();
    if (are(Register, Stack))
        return compiled<Semantics, T, Register, Stack>();
    if (are(Relative, Stack))
        return compiled<Semantics, T, Relative, Stack>();
    if (are(Stack, Stack))
        return compiled<Semantics, T, Stack, Stack>();
    return std::nullopt;
}

template <class Semantics>
Handler byUsualShape(const Instruction& in) {
    const std::optional<Handler> special =
        in.opcode->size == 4 ? forUsualShapes<Semantics, std::uint32_t>(in) : std::nullopt;
    return special.value_or(bySize<Semantics>(in));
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
