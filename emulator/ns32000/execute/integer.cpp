// Moves, addition, comparison, logic and shifts.
#include "emulator/ns32000/execute/handlers.hpp"

#include <algorithm>

namespace multimax::ns32000 {
namespace {

constexpr Shape any = Shape::Any;

// The top bit of `overflow` tells whether the signed result is wrong.
template <class T>
void setCarryAndOverflow(Executor auto& cpu, std::uint64_t wide, T overflow) {
    constexpr unsigned bits = 8 * sizeof(T);
    cpu.setFlags(psr::carry | psr::flag, static_cast<unsigned>(wide >> bits & 1) * psr::carry +
                                             (overflow >> (bits - 1)) * psr::flag);
}

template <class T>
T add(Executor auto& cpu, T to, T amount, bool carry = false) {
    const std::uint64_t wide = std::uint64_t{to} + amount + carry;
    const auto sum = static_cast<T>(wide);
    setCarryAndOverflow(cpu, wide, static_cast<T>((to ^ sum) & (amount ^ sum)));
    return sum;
}

template <class T>
T subtract(Executor auto& cpu, T from, T amount, bool borrow = false) {
    const std::uint64_t wide = std::uint64_t{from} - amount - borrow;
    const auto difference = static_cast<T>(wide);
    setCarryAndOverflow(cpu, wide, static_cast<T>((from ^ amount) & (from ^ difference)));
    return difference;
}

struct Move {
    template <class T, Shape A = any, Shape B = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        write<T, B>(cpu, in.general[1], read<T, A>(cpu, in.general[0]));
    }
};

struct MoveQuick {
    template <class T, Shape A = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        write<T, A>(cpu, in.general[0], static_cast<T>(in.implied[0]));
    }
};

template <bool Signed>
struct Extend {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        const T narrow = read<T>(cpu, in.general[0]);
        const std::uint32_t wide = Signed ? static_cast<std::uint32_t>(asSigned(narrow)) : narrow;
        if (in.opcode->specs[1].bytes == 2)
            write(cpu, in.general[1], static_cast<std::uint16_t>(wide));
        else
            write(cpu, in.general[1], wide);
    }
};

struct MoveAddress {
    template <class T, Shape A = any, Shape B = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        write<std::uint32_t, B>(cpu, in.general[1], addressOf<A>(cpu, in.general[0]));
    }
};

// destination := destination Op source
template <Operation Op>
struct Combine {
    template <class T, Shape A = any, Shape B = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const T source = read<T, A>(cpu, in.general[0]);
        const Registers& registers = cpu.registers;
        modify<T, B>(cpu, in.general[1], [&](T old) -> std::uint32_t {
            switch (Op) {
            case Operation::Add: return add(cpu, old, source);
            case Operation::Addc: return add(cpu, old, source, registers.test(psr::carry));
            case Operation::Sub: return subtract(cpu, old, source);
            case Operation::Subc: return subtract(cpu, old, source, registers.test(psr::carry));
            case Operation::And: return old & source;
            case Operation::Or: return old | source;
            case Operation::Xor: return old ^ source;
            default: return old & ~source;
            }
        });
    }
};

struct AddQuick {
    template <class T, Shape A = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        modify<T, A>(cpu, in.general[0],
                     [&](T old) { return add(cpu, old, static_cast<T>(in.implied[0])); });
    }
};

// destination := Op source
template <Operation Op>
struct Transform {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        T value = read<T>(cpu, in.general[0]);
        if constexpr (Op == Operation::Neg) {
            value = subtract(cpu, T{}, value);
        } else if constexpr (Op == Operation::Abs) {
            if (asSigned(value) < 0) {
                value = static_cast<T>(0U - value);
                cpu.spend(1);
            }
            cpu.setFlags(psr::flag, (asSigned(value) < 0) * psr::flag);
        } else {
            value = static_cast<T>(Op == Operation::Com ? ~std::uint32_t{value} : value ^ 1U);
        }
        write(cpu, in.general[1], value);
    }
};

struct Compare {
    template <class T, Shape A = any, Shape B = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const T first = read<T, A>(cpu, in.general[0]);
        compare(cpu, first, read<T, B>(cpu, in.general[1]));
    }
};

struct CompareQuick {
    template <class T, Shape A = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        compare(cpu, static_cast<T>(in.implied[0]), read<T, A>(cpu, in.general[0]));
    }
};

struct SaveCondition {
    template <class T, Shape A = any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const T holds = conditionHolds(cpu.registers, in.opcode->variant) ? 1 : 0;
        cpu.spend(holds);
        write<T, A>(cpu, in.general[0], holds);
    }
};

// A positive count shifts left. Counts beyond the size are undefined; here they shift all out.
template <Operation Op>
struct Shift {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        const auto count = std::int64_t{asSigned(read<std::uint8_t>(cpu, in.general[0]))};
        const std::int64_t places = std::min<std::int64_t>(std::abs(count), 32);
        cpu.spend(static_cast<std::uint32_t>(places));
        modify<T>(cpu, in.general[1], [&](T old) -> std::uint64_t {
            if (Op == Operation::Rot)
                return std::rotl(old, static_cast<int>(count));
            if (count >= 0)
                return std::uint64_t{old} << places;
            return (Op == Operation::Ash ? std::int64_t{asSigned(old)} : old) >> places;
        });
    }
};

} // namespace

Handler integerHandler(const Instruction& in) {
    using enum Operation;
    switch (in.opcode->operation) {
    case Mov: return byShape<Move, 2>(in);
    case Movq: return byShape<MoveQuick, 1>(in);
    case Movx: return bySize<Extend<true>>(in);
    case Movz: return bySize<Extend<false>>(in);
    case Addr: return byShape<MoveAddress, 2>(in);
    case Add: return byShape<Combine<Add>, 2>(in);
    case Addq: return byShape<AddQuick, 1>(in);
    case Addc: return bySize<Combine<Addc>>(in);
    case Sub: return byShape<Combine<Sub>, 2>(in);
    case Subc: return bySize<Combine<Subc>>(in);
    case Neg: return bySize<Transform<Neg>>(in);
    case Abs: return bySize<Transform<Abs>>(in);
    case Cmp: return byShape<Compare, 2>(in);
    case Cmpq: return byShape<CompareQuick, 1>(in);
    case Scond: return byShape<SaveCondition, 1>(in);
    case And: return byUsualShape<Combine<And>>(in);
    case Or: return byUsualShape<Combine<Or>>(in);
    case Xor: return bySize<Combine<Xor>>(in);
    case Bic: return bySize<Combine<Bic>>(in);
    case Com: return bySize<Transform<Com>>(in);
    case Not: return bySize<Transform<Not>>(in);
    case Ash: return bySize<Shift<Ash>>(in);
    case Lsh: return bySize<Shift<Lsh>>(in);
    case Rot: return bySize<Shift<Rot>>(in);
    default: return {};
    }
}

} // namespace multimax::ns32000
