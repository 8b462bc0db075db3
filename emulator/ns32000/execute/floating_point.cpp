// The NS32081's instructions.
#include "emulator/ns32000/execute/float_arithmetic.hpp"
#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

template <class F>
using Bits = std::conditional_t<sizeof(F) == 4, std::uint32_t, std::uint64_t>;

// An odd register is undefined for a long; here it pairs with the even one below.
template <class F>
F registerValue(const Core& cpu, unsigned number) {
    const auto& f = cpu.registers.f;
    return std::bit_cast<F>(static_cast<Bits<F>>(std::uint64_t{f[number ^ 1]} << 32 | f[number]));
}

template <class F>
void setRegister(Core& cpu, unsigned number, F value) {
    const std::uint64_t bits = std::bit_cast<Bits<F>>(value);
    cpu.registers.f[number] = static_cast<std::uint32_t>(bits);
    if (sizeof(F) == 8)
        cpu.registers.f[number ^ 1] = static_cast<std::uint32_t>(bits >> 32);
}

template <class F, Shape S = Shape::Any>
F readFloat(Core& cpu, const Operand& operand) {
    return has<S, Shape::Register>(operand)
               ? registerValue<F>(cpu, operand.base)
               : std::bit_cast<F>(readOutside<Bits<F>, S>(cpu, operand));
}

template <class F, Shape S>
void writeFloat(Core& cpu, const Operand& operand, F value) {
    if (has<S, Shape::Register>(operand))
        setRegister(cpu, operand.base, value);
    else
        writeOutside<Bits<F>, S>(cpu, operand, std::bit_cast<Bits<F>>(value));
}

Rounding roundingMode(const Core& cpu) {
    return static_cast<Rounding>(cpu.registers.fsr >> fsr::roundingShift & 3);
}

// Records how an operation ended. Returns false if that traps, in which case nothing is stored.
bool report(Core& cpu, FloatCondition condition) {
    std::uint32_t& status = cpu.registers.fsr;
    status = (status & ~fsr::trapType) | static_cast<std::uint32_t>(condition);
    bool traps = condition != FloatCondition::None;
    if (condition == FloatCondition::Underflow) {
        status |= fsr::underflowed;
        traps = (status & fsr::underflowTraps) != 0;
    } else if (condition == FloatCondition::Inexact) {
        status |= fsr::inexact;
        traps = (status & fsr::inexactTraps) != 0;
    }
    if (traps)
        cpu.raise(Trap::Slave);
    return !traps;
}

template <class F>
bool acceptable(Core& cpu, F operand) {
    return !isReserved(operand) || report(cpu, FloatCondition::Invalid);
}

template <class F, Shape S = Shape::Any>
void deliver(Core& cpu, const Operand& operand, FloatResult<F> result) {
    if (report(cpu, result.condition))
        writeFloat<F, S>(cpu, operand, result.value);
}

// MOVf copies any bit pattern; NEGf and ABSf are arithmetic, and refuse reserved operands.
template <Operation Op>
struct TransformFloat {
    template <class F, Shape A = Shape::Any, Shape B = Shape::Any>
    static void run(Core& cpu, const Decoded& in) {
        const F value = readFloat<F, A>(cpu, in.general[0]);
        if (Op == Operation::Movf)
            deliver<F, B>(cpu, in.general[1], {value});
        else if (acceptable(cpu, value))
            deliver<F, B>(cpu, in.general[1], {Op == Operation::Negf ? -value : std::abs(value)});
    }
};

template <Operation Op>
struct CombineFloats {
    template <class F, Shape A = Shape::Any, Shape B = Shape::Any>
    static void run(Core& cpu, const Decoded& in) {
        const F source = readFloat<F, A>(cpu, in.general[0]);
        const Operand& target = in.general[1];
        const bool inRegister = has<B, Shape::Register>(target);
        const VirtualAddress address = inRegister ? 0 : addressOf<B>(cpu, target);
        const F old = inRegister ? registerValue<F>(cpu, target.base)
                                 : std::bit_cast<F>(cpu.load<Bits<F>>(address));
        if (!acceptable(cpu, source) || !acceptable(cpu, old))
            return;
        const Rounding rounding = roundingMode(cpu);
        const FloatResult<F> result =
            Op == Operation::Mulf   ? product(old, source, rounding)
            : Op == Operation::Divf ? quotient(old, source, rounding)
                                    : sum(old, Op == Operation::Addf ? source : -source, rounding);
        if (!report(cpu, result.condition))
            return;
        if (inRegister)
            setRegister(cpu, target.base, result.value);
        else
            cpu.store(address, std::bit_cast<Bits<F>>(result.value));
    }
};

struct CompareFloats {
    template <class F, Shape A = Shape::Any, Shape B = Shape::Any>
    static void run(Core& cpu, const Decoded& in) {
        const F first = readFloat<F, A>(cpu, in.general[0]);
        const F second = readFloat<F, B>(cpu, in.general[1]);
        if (!acceptable(cpu, first) || !acceptable(cpu, second))
            return;
        report(cpu, FloatCondition::None);
        cpu.registers.set(psr::zero, first == second);
        cpu.registers.set(psr::negative, first > second);
        cpu.registers.set(psr::low, false);
    }
};

template <class From, class To>
void convert(Core& cpu, const Decoded& in) {
    const From value = readFloat<From>(cpu, in.general[0]);
    if (acceptable(cpu, value))
        deliver(cpu, in.general[1], converted<To>(value, roundingMode(cpu)));
}

template <class F>
struct FromInteger {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        const double value = asSigned(read<T>(cpu, in.general[0]));
        deliver(cpu, in.general[1], converted<F>(value, roundingMode(cpu)));
    }
};

template <class F>
struct ToInteger {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        using Signed = std::make_signed_t<T>;
        const F value = readFloat<F>(cpu, in.general[0]);
        if (!acceptable(cpu, value))
            return;
        const Operation operation = in.opcode->operation;
        const double whole = operation == Operation::Round   ? std::nearbyint(value)
                             : operation == Operation::Trunc ? std::trunc(value)
                                                             : std::floor(value);
        const bool fits = whole >= std::numeric_limits<Signed>::min() &&
                          whole <= std::numeric_limits<Signed>::max();
        if (report(cpu, !fits            ? FloatCondition::Overflow
                        : whole != value ? FloatCondition::Inexact
                                         : FloatCondition::None))
            write(cpu, in.general[1], static_cast<T>(static_cast<Signed>(whole)));
    }
};

void loadStatus(Core& cpu, const Decoded& in) {
    cpu.registers.fsr = read<std::uint32_t>(cpu, in.general[0]) & fsr::implemented;
}

void storeStatus(Core& cpu, const Decoded& in) {
    write(cpu, in.general[0], cpu.registers.fsr);
}

template <InOrder Run>
void ifPresent(Core& cpu, const Decoded& in) {
    if ((cpu.configuration & cfg::fpu) == 0)
        return cpu.raise(Trap::Undefined);
    Run(cpu, in);
}

template <class Semantics>
struct IfPresent {
    template <class T, Shape... Known>
    static void run(Core& cpu, const Decoded& in) {
        ifPresent<Semantics::template run<T, Known...>>(cpu, in);
    }
};

template <class Semantics, class F>
Handler floatByShape(const Instruction& in) {
    const Handler general = compiled<IfPresent<Semantics>, F>();
    if constexpr (sizeof(F) == 8)
        return forUsualShapes<IfPresent<Semantics>, F>(in).value_or(general);
    return general;
}

template <class F>
Handler handlerFor(const Instruction& in) {
    using enum Operation;
    switch (in.opcode->operation) {
    case Movf: return floatByShape<TransformFloat<Movf>, F>(in);
    case Negf: return compiled<IfPresent<TransformFloat<Negf>>, F>();
    case Absf: return compiled<IfPresent<TransformFloat<Absf>>, F>();
    case Addf: return floatByShape<CombineFloats<Addf>, F>(in);
    case Subf: return floatByShape<CombineFloats<Subf>, F>(in);
    case Mulf: return floatByShape<CombineFloats<Mulf>, F>(in);
    case Divf: return floatByShape<CombineFloats<Divf>, F>(in);
    case Cmpf: return floatByShape<CompareFloats, F>(in);
    case Movif: return bySize<IfPresent<FromInteger<F>>>(in);
    case Movlf: return ifPresent<convert<double, float>>;
    case Movfl: return ifPresent<convert<float, double>>;
    case Lfsr: return ifPresent<loadStatus>;
    case Sfsr: return ifPresent<storeStatus>;
    default: return bySize<IfPresent<ToInteger<F>>>(in);
    }
}

} // namespace

Handler floatHandler(const Instruction& in) {
    return in.opcode->floatSize == 4 ? handlerFor<float>(in) : handlerFor<double>(in);
}

} // namespace multimax::ns32000
