// Reading and writing general operands.
#pragma once

#include "emulator/ns32000/cpu.hpp"

namespace multimax::ns32000 {

// What is known of an operand's addressing mode when a handler is compiled.
enum class Shape : std::uint8_t { Register, Immediate, Stack, Relative, Any };

inline Shape shapeOf(const Operand& operand) {
    return operand.scale != 0                 ? Shape::Any
           : operand.mode == Mode::Register   ? Shape::Register
           : operand.mode == Mode::Immediate  ? Shape::Immediate
           : operand.mode == Mode::TopOfStack ? Shape::Stack
           : operand.mode == Mode::Relative   ? Shape::Relative
                                              : Shape::Any;
}

template <Shape Known, Shape Asked>
inline bool has(const Operand& operand) {
    if constexpr (Known != Shape::Any)
        return Known == Asked;
    constexpr Mode mode = Asked == Shape::Register ? Mode::Register
                          : Asked == Shape::Stack  ? Mode::TopOfStack
                                                   : Mode::Immediate;
    static_assert(Asked != Shape::Relative && Asked != Shape::Any);
    return operand.mode == mode && operand.scale == 0;
}

inline VirtualAddress linkTableEntry(Cpu& cpu, std::uint32_t number) {
    const auto linkTable = cpu.load<std::uint32_t>(cpu.registers.mod + 4U);
    return cpu.load<std::uint32_t>(linkTable + 4 * number);
}

// A register, or the stack pointer for `tos`, holds the address.
template <Shape S = Shape::Any>
inline VirtualAddress addressOf(Cpu& cpu, const Operand& operand) {
    const auto& r = cpu.registers.r;
    VirtualAddress address = r[operand.base] + operand.displacement;
    if constexpr (S == Shape::Any) {
        if (operand.mode == Mode::MemoryRelative)
            address = cpu.load<std::uint32_t>(address) + operand.outer;
        else if (operand.mode == Mode::External)
            address = linkTableEntry(cpu, address) + operand.outer;
        address += r[operand.index] * operand.scale;
    }
    return address;
}

// A byte or word leaves the rest of the register alone.
template <class T>
inline void setLow(std::uint32_t& target, T value) {
    target = (target & ~std::uint32_t{static_cast<T>(~T{})}) | value;
}

// For an operand that is not a register.
template <class T, Shape S = Shape::Any>
inline T readOutside(Cpu& cpu, const Operand& operand) {
    if (has<S, Shape::Immediate>(operand))
        return static_cast<T>(operand.immediate());
    if (has<S, Shape::Stack>(operand))
        return cpu.pop<T>();
    return cpu.load<T>(addressOf<S>(cpu, operand));
}

template <class T, Shape S = Shape::Any>
inline void writeOutside(Cpu& cpu, const Operand& operand, T value) {
    if (has<S, Shape::Stack>(operand))
        cpu.push(value);
    else
        cpu.store(addressOf<S>(cpu, operand), value);
}

template <class T, Shape S = Shape::Any>
inline T read(Cpu& cpu, const Operand& operand) {
    if (has<S, Shape::Register>(operand))
        return static_cast<T>(cpu.registers.r[operand.base]);
    return readOutside<T, S>(cpu, operand);
}

template <class T, Shape S = Shape::Any>
inline void write(Cpu& cpu, const Operand& operand, T value) {
    if (has<S, Shape::Register>(operand))
        setLow(cpu.registers.r[operand.base], value);
    else
        writeOutside<T, S>(cpu, operand, value);
}

// Replaces the operand with change(operand), and returns the new value.
template <class T, Shape S = Shape::Any, class Change>
inline T modify(Cpu& cpu, const Operand& operand, Change change) {
    if (has<S, Shape::Register>(operand)) {
        std::uint32_t& target = cpu.registers.r[operand.base];
        const auto result = static_cast<T>(change(static_cast<T>(target)));
        setLow(target, result);
        return result;
    }
    return cpu.update<T>(addressOf<S>(cpu, operand), change);
}

} // namespace multimax::ns32000
