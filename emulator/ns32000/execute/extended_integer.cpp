// Multiplication, division, packed decimal and array indexing.
#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

template <class T>
constexpr unsigned bitsIn = 8 * sizeof(T);

// The double-size operand of MEI and DEI: a pair of registers, or one value in memory.
template <class T, Shape S, Executor Host>
class Pair {
public:
    Pair(Host& cpu, const Operand& operand)
        : cpu_(cpu), operand_(operand), address_(isRegister() ? 0 : addressOf<S>(cpu, operand)) {}

    T low() const { return isRegister() ? static_cast<T>(half(0)) : load<T>(cpu_, address_); }

    std::uint64_t whole() const {
        if (!isRegister())
            return load<Wide>(cpu_, address_);
        return std::uint64_t{static_cast<T>(half(1))} << bitsIn<T> | low();
    }

    void set(std::uint64_t value) const {
        if (!isRegister())
            return cpu_.store(address_, static_cast<Wide>(value));
        setLow(cpu_, operand_.base, static_cast<T>(value));
        setLow(cpu_, operand_.base ^ 1U, static_cast<T>(value >> bitsIn<T>));
    }

private:
    using Wide =
        std::conditional_t<sizeof(T) == 1, std::uint16_t,
                           std::conditional_t<sizeof(T) == 2, std::uint32_t, std::uint64_t>>;

    bool isRegister() const { return has<S, Shape::Register>(operand_); }
    std::uint32_t half(unsigned high) const { return cpu_.registers.r[operand_.base ^ high]; }

    Host& cpu_;
    const Operand& operand_;
    VirtualAddress address_;
};

template <class T, Shape S = Shape::Any, Executor Host>
Pair<T, S, Host> pairAt(Host& cpu, const Operand& operand) {
    return {cpu, operand};
}

struct Multiply {
    template <class T, Shape A = Shape::Any, Shape B = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const std::uint32_t factor = read<T, A>(cpu, in.general[0]);
        modify<T, B>(cpu, in.general[1], [&](T old) { return old * factor; });
    }
};

struct MultiplyExtended {
    template <class T, Shape A = Shape::Any, Shape B = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const std::uint64_t factor = read<T, A>(cpu, in.general[0]);
        const auto pair = pairAt<T, B>(cpu, in.general[1]);
        pair.set(pair.low() * factor);
    }
};

// Leaves the remainder in the low half and the quotient in the high.
struct DivideExtended {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        const std::uint64_t divisor = read<T>(cpu, in.general[0]);
        const auto pair = pairAt<T>(cpu, in.general[1]);
        const std::uint64_t dividend = pair.whole();
        if (divisor == 0)
            return cpu.raise(Trap::DivideByZero);
        pair.set(dividend / divisor << bitsIn<T> | dividend % divisor);
    }
};

// QUO and REM round toward zero; DIV and MOD toward minus infinity.
template <bool Floored, bool Remainder>
struct Divide {
    template <class T, Shape A = Shape::Any, Shape B = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const auto divisor = std::int64_t{asSigned(read<T, A>(cpu, in.general[0]))};
        if (divisor == 0)
            return cpu.raise(Trap::DivideByZero);
        modify<T, B>(cpu, in.general[1], [&](T old) {
            const auto dividend = std::int64_t{asSigned(old)};
            std::int64_t quotient = dividend / divisor;
            if (Floored && dividend % divisor != 0 && (dividend < 0) != (divisor < 0))
                --quotient;
            return Remainder ? dividend - quotient * divisor : quotient;
        });
    }
};

template <int Sign>
struct Decimal {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        const T source = read<T>(cpu, in.general[0]);
        bool carry = cpu.registers.test(psr::carry);
        modify<T>(cpu, in.general[1], [&](T old) {
            std::uint32_t result = 0;
            for (unsigned shift = 0; shift < bitsIn<T>; shift += 4) {
                const int amount = static_cast<int>(source >> shift & 0xF) + (carry ? 1 : 0);
                int digit = static_cast<int>(old >> shift & 0xF) + Sign * amount;
                carry = digit < 0 || digit > 9;
                digit -= carry ? Sign * 10 : 0;
                result |= static_cast<std::uint32_t>(digit & 0xF) << shift;
            }
            return result;
        });
        cpu.clock += carry ? 2 : 0;
        cpu.registers.set(psr::carry, carry);
        cpu.registers.set(psr::flag, false);
    }
};

// The bounds are the upper, then the lower.
struct CheckBounds {
    template <class T, Shape A = Shape::Any, Shape B = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const VirtualAddress bounds = addressOf<A>(cpu, in.general[0]);
        const T index = read<T, B>(cpu, in.general[1]);
        const T upper = load<T>(cpu, bounds);
        const T lower = load<T>(cpu, bounds + static_cast<std::uint32_t>(sizeof(T)));
        const bool tooHigh = asSigned(index) > asSigned(upper);
        const bool tooLow = asSigned(index) < asSigned(lower);
        cpu.spend(tooHigh ? 0 : tooLow ? 3 : 4);
        cpu.setFlags(psr::flag, tooHigh || tooLow ? psr::flag : 0);
        if (!tooHigh && !tooLow)
            cpu.setRegister(in.implied[0], static_cast<T>(index - lower));
    }
};

struct AccumulateIndex {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        const std::uint32_t length = read<T>(cpu, in.general[0]);
        const std::uint32_t index = read<T>(cpu, in.general[1]);
        cpu.setRegister(in.implied[0], cpu.registers.r[in.implied[0]] * (length + 1) + index);
    }
};

} // namespace

Handler extendedIntegerHandler(const Instruction& in) {
    using enum Operation;
    switch (in.opcode->operation) {
    case Mul: return byUsualShape<Multiply>(in);
    case Mei: return byUsualShape<MultiplyExtended>(in);
    case Dei: return bySize<DivideExtended>(in);
    case Quo: return byUsualShape<Divide<false, false>>(in);
    case Rem: return bySize<Divide<false, true>>(in);
    case Div: return bySize<Divide<true, false>>(in);
    case Mod: return byUsualShape<Divide<true, true>>(in);
    case Addp: return bySize<Decimal<1>>(in);
    case Subp: return bySize<Decimal<-1>>(in);
    case Check: return byUsualShape<CheckBounds>(in);
    case Index: return bySize<AccumulateIndex>(in);
    default: return {};
    }
}

} // namespace multimax::ns32000
