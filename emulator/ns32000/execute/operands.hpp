// Reading and writing general operands.
#pragma once

#include "emulator/ns32000/fast/speculation.hpp"

namespace multimax::ns32000 {

// What an instruction acts on: the core itself, or its stand-in while running ahead.
template <class T>
concept Executor = std::same_as<T, Core> || std::same_as<T, Speculation>;

template <class T>
[[gnu::always_inline]] inline T load(Executor auto& cpu, VirtualAddress address) {
    return cpu.template load<T>(address);
}

template <class T>
[[gnu::always_inline]] inline T pop(Executor auto& cpu) {
    return cpu.template pop<T>();
}

// What is known of an operand's addressing mode when a handler is compiled. Relative leaves out
// the program counter, which is not kept up to date while running ahead.
enum class Shape : std::uint8_t { Register, Immediate, Stack, Relative, Any };

inline Shape shapeOf(const Operand& operand) {
    return operand.scale != 0                                     ? Shape::Any
           : operand.mode == Mode::Register                       ? Shape::Register
           : operand.mode == Mode::Immediate                      ? Shape::Immediate
           : operand.mode == Mode::TopOfStack                     ? Shape::Stack
           : operand.mode == Mode::Relative && operand.base != Pc ? Shape::Relative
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

inline VirtualAddress linkTableEntry(Executor auto& cpu, std::uint32_t number) {
    const auto linkTable = load<std::uint32_t>(cpu, cpu.registers.mod + 4U);
    return load<std::uint32_t>(cpu, linkTable + 4 * number);
}

// A register, or the stack pointer for `tos`, holds the address.
template <Shape S = Shape::Any>
inline VirtualAddress addressOf(Executor auto& cpu, const Operand& operand) {
    const auto& r = cpu.registers.r;
    if constexpr (S != Shape::Any)
        return r[operand.base] + operand.displacement;
    VirtualAddress address =
        (operand.base == Pc ? cpu.pc() : r[operand.base]) + operand.displacement;
    if (operand.mode == Mode::MemoryRelative)
        address = load<std::uint32_t>(cpu, address) + operand.outer;
    else if (operand.mode == Mode::External)
        address = linkTableEntry(cpu, address) + operand.outer;
    return address + r[operand.index] * operand.scale;
}

// A byte or word leaves the rest of the register alone.
template <class T>
inline void setLow(Executor auto& cpu, unsigned number, T value) {
    cpu.setRegister(number,
                    (cpu.registers.r[number] & ~std::uint32_t{static_cast<T>(~T{})}) | value);
}

// For an operand that is not a register.
template <class T, Shape S = Shape::Any>
inline T readOutside(Executor auto& cpu, const Operand& operand) {
    if (has<S, Shape::Immediate>(operand))
        return static_cast<T>(operand.immediate());
    if (has<S, Shape::Stack>(operand))
        return pop<T>(cpu);
    return load<T>(cpu, addressOf<S>(cpu, operand));
}

template <class T, Shape S = Shape::Any>
inline void writeOutside(Executor auto& cpu, const Operand& operand, T value) {
    if (has<S, Shape::Stack>(operand))
        cpu.push(value);
    else
        cpu.store(addressOf<S>(cpu, operand), value);
}

template <class T, Shape S = Shape::Any>
inline T read(Executor auto& cpu, const Operand& operand) {
    if (has<S, Shape::Register>(operand))
        return static_cast<T>(cpu.registers.r[operand.base]);
    return readOutside<T, S>(cpu, operand);
}

template <class T, Shape S = Shape::Any>
inline void write(Executor auto& cpu, const Operand& operand, T value) {
    if (has<S, Shape::Register>(operand))
        setLow(cpu, operand.base, value);
    else
        writeOutside<T, S>(cpu, operand, value);
}

// Replaces the operand with change(operand), and returns the new value.
template <class T, Shape S = Shape::Any, class Change>
inline T modify(Executor auto& cpu, const Operand& operand, Change change) {
    if (has<S, Shape::Register>(operand)) {
        const auto result = static_cast<T>(change(static_cast<T>(cpu.registers.r[operand.base])));
        setLow(cpu, operand.base, result);
        return result;
    }
    return cpu.template update<T>(addressOf<S>(cpu, operand), change);
}

} // namespace multimax::ns32000
