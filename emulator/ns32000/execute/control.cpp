// Jumps, procedures, modules and stack frames.
#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

using Word = std::uint32_t;

void branchIf(Executor auto& cpu, bool taken, std::int32_t distance) {
    if (taken)
        cpu.branch(distance);
    else
        cpu.spend(1);
}

template <unsigned Condition>
struct Branch {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        branchIf(cpu, conditionHolds(cpu.registers, Condition), in.implied[0]);
    }
};

template <unsigned... Conditions>
Handler branchOn(unsigned condition, std::integer_sequence<unsigned, Conditions...> /*all*/) {
    return std::array{compiled<Branch<Conditions>>()...}[condition];
}

Handler branchOn(unsigned condition) {
    return branchOn(condition, std::make_integer_sequence<unsigned, 16>());
}

struct AddCompareBranch {
    template <class T, Shape A = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        const T count =
            modify<T, A>(cpu, in.general[0], [&](T old) { return old + in.implied[0]; });
        branchIf(cpu, count != 0, in.implied[1]);
    }
};

struct CaseBranch {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        branchIf(cpu, true, asSigned(read<T>(cpu, in.general[0])));
    }
};

struct JumpTo {
    template <class T, Shape A = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        cpu.jump(addressOf<A>(cpu, in.general[0]));
    }
};

void call(Core& cpu, VirtualAddress target) {
    cpu.push(cpu.nextPc());
    cpu.jump(target);
}

void jumpToSubroutine(Core& cpu, const Decoded& in) {
    call(cpu, addressOf(cpu, in.general[0]));
}

void branchToSubroutine(Core& cpu, const Decoded& in) {
    call(cpu, cpu.registers.r[Pc] + in.implied[0]);
}

struct Return {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        cpu.jump(pop<Word>(cpu));
        cpu.setRegister(Sp, cpu.registers.r[Sp] + in.implied[0]);
    }
};

// A descriptor has a module in its low half and an offset from its program base in the high.
void callExternal(Core& cpu, Word descriptor) {
    cpu.registers.r[Sp] -= 2;
    cpu.push(cpu.registers.mod);
    cpu.push(cpu.nextPc());
    cpu.jump(cpu.enterModule(static_cast<std::uint16_t>(descriptor)) + (descriptor >> 16));
}

void callThroughLinkTable(Core& cpu, const Decoded& in) {
    callExternal(cpu, linkTableEntry(cpu, in.implied[0]));
}

void callWithDescriptor(Core& cpu, const Decoded& in) {
    callExternal(cpu, cpu.load<Word>(addressOf(cpu, in.general[0])));
}

void returnFromExternal(Core& cpu, const Decoded& in) {
    const Word target = cpu.pop<Word>();
    const auto module = cpu.pop<std::uint16_t>();
    cpu.registers.r[Sb] = cpu.load<Word>(module);
    cpu.registers.mod = module;
    cpu.registers.r[Sp] += 2U + in.implied[0];
    cpu.jump(target);
}

void save(Core& cpu, const Decoded& in) {
    for (unsigned n = 0; n < 8; ++n)
        if ((in.implied[0] >> n & 1) != 0)
            cpu.push(cpu.registers.r[n]);
}

// Restartable after an abort: each register comes from the stack, whose pointer is put back.
void restore(Core& cpu, const Decoded& in) {
    for (unsigned n = 8; n-- > 0;)
        if ((in.implied[0] >> n & 1) != 0)
            cpu.registers.r[n] = cpu.pop<Word>();
}

void enterFrame(Core& cpu, const Decoded& in) {
    auto& r = cpu.registers.r;
    cpu.push(r[Fp]);
    const Word frame = r[Sp];
    r[Sp] -= in.implied[1];
    save(cpu, in);
    r[Fp] = frame;
}

void exitFrame(Core& cpu, const Decoded& in) {
    auto& r = cpu.registers.r;
    restore(cpu, in);
    r[Sp] = r[Fp];
    r[Fp] = cpu.pop<Word>();
}

struct AdjustStack {
    template <class T>
    static void run(Executor auto& cpu, const Decoded& in) {
        const auto amount = std::int32_t{asSigned(read<T>(cpu, in.general[0]))};
        cpu.setRegister(Sp, cpu.registers.r[Sp] - amount);
    }
};

struct Nothing {
    template <class T>
    static void run(Executor auto& /*cpu*/, const Decoded& /*in*/) {}
};

} // namespace

Handler controlHandler(const Instruction& in) {
    using enum Operation;
    switch (in.opcode->operation) {
    case Bcond: return branchOn(in.opcode->variant);
    case Br: return branchOn(alwaysHolds);
    case Acb: return byShape<AddCompareBranch, 1>(in);
    case Case: return bySize<CaseBranch>(in);
    case Jump: return byShape<JumpTo, 1>(in);
    case Jsr: return jumpToSubroutine;
    case Bsr: return branchToSubroutine;
    case Ret: return compiled<Return>();
    case Cxp: return callThroughLinkTable;
    case Cxpd: return callWithDescriptor;
    case Rxp: return returnFromExternal;
    case Save: return save;
    case Restore: return restore;
    case Enter: return enterFrame;
    case Exit: return exitFrame;
    case Adjsp: return bySize<AdjustStack>(in);
    case Nop: return compiled<Nothing>();
    default: return {};
    }
}

} // namespace multimax::ns32000
