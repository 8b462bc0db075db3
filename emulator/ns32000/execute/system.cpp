// Processor registers, traps and memory management.
#include "emulator/ns32000/execute/handlers.hpp"

namespace multimax::ns32000 {
namespace {

enum ProcessorRegister : std::uint8_t { UserPsr = 0, Psr = 13, Intbase = 14 };
static_assert(processorRegisterNames[Fp] == "fp" && processorRegisterNames[Sb] == "sb");

// Traps unless the CPU is in supervisor mode.
bool privileged(Core& cpu) {
    if (cpu.registers.test(psr::user))
        cpu.raise(Trap::Illegal);
    return !cpu.registers.test(psr::user);
}

template <InOrder Run>
void forSupervisor(Core& cpu, const Decoded& in) {
    if (privileged(cpu))
        Run(cpu, in);
}

template <InOrder Run>
void forMmu(Core& cpu, const Decoded& in) {
    if (!privileged(cpu))
        return;
    if ((cpu.configuration & cfg::mmu) == 0)
        return cpu.raise(Trap::Undefined);
    Run(cpu, in);
}

bool mayUse(Core& cpu, std::int32_t name) {
    return (name != Psr && name != Intbase) || privileged(cpu);
}

struct LoadAddressRegister {
    template <class T, Shape A = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        cpu.setRegister(in.implied[0], read<T, A>(cpu, in.general[0]));
    }
};

struct StoreAddressRegister {
    template <class T, Shape A = Shape::Any>
    static void run(Executor auto& cpu, const Decoded& in) {
        write<T, A>(cpu, in.general[0], static_cast<T>(cpu.registers.r[in.implied[0]]));
    }
};

struct LoadRegister {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        if (!mayUse(cpu, in.implied[0]))
            return;
        Registers& registers = cpu.registers;
        const T value = read<T>(cpu, in.general[0]);
        const auto word = static_cast<std::uint16_t>(value);
        const auto withLowByte =
            static_cast<std::uint16_t>((registers.psr & 0xFF00) | (word & 0xFF));
        switch (in.implied[0]) {
        case UserPsr: return cpu.setPsr(withLowByte);
        case Psr: return cpu.setPsr(sizeof(T) == 1 ? withLowByte : word);
        case Intbase:
            cpu.intbase = value;
            ++cpu.disturbances;
            break;
        default: registers.mod = word;
        }
    }
};

struct StoreRegister {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        const std::int32_t name = in.implied[0];
        if (!mayUse(cpu, name))
            return;
        const Registers& registers = cpu.registers;
        const std::uint32_t value = name == UserPsr   ? registers.psr & 0xFFU
                                    : name == Psr     ? registers.psr
                                    : name == Intbase ? cpu.intbase
                                                      : registers.mod;
        write(cpu, in.general[0], static_cast<T>(value));
    }
};

template <bool Set>
struct ChangePsr {
    template <class T>
    static void run(Core& cpu, const Decoded& in) {
        if (sizeof(T) > 1 && !privileged(cpu))
            return;
        const std::uint32_t bits = read<T>(cpu, in.general[0]);
        const std::uint32_t old = cpu.registers.psr;
        cpu.setPsr(static_cast<std::uint16_t>(Set ? old | bits : old & ~bits));
    }
};

void configure(Core& cpu, const Decoded& in) {
    cpu.configuration = static_cast<std::uint8_t>(in.implied[0]);
    ++cpu.disturbances;
}

template <Trap Which>
void trap(Core& cpu, const Decoded& /*in*/) {
    cpu.raise(Which);
}

void trapOnFlag(Core& cpu, const Decoded& /*in*/) {
    if (cpu.registers.test(psr::flag))
        cpu.raise(Trap::Flag);
    else
        cpu.clock += 2;
}

// RETI's end-of-interrupt cycles are left out: nothing in the machine answers them.
void returnFromHandler(Core& cpu, const Decoded& in) {
    const auto target = cpu.pop<std::uint32_t>();
    const auto saved = cpu.pop<std::uint32_t>();
    const auto module = static_cast<std::uint16_t>(saved);
    const auto status = static_cast<std::uint16_t>(saved >> 16);
    // The module table belongs to the address space being returned to.
    cpu.registers.r[Sb] = cpu.loadAs((status & psr::user) != 0, module, 4);
    cpu.registers.mod = module;
    cpu.setPsr(status);
    cpu.registers.r[Sp] += in.implied[0];
    cpu.jump(target);
}

void waitForInterrupt(Core& cpu, const Decoded& /*in*/) {
    cpu.halted = true;
}

// DIA branches to itself until an interrupt.
void diagnose(Core& cpu, const Decoded& /*in*/) {
    cpu.jump(cpu.registers.r[Pc]);
    cpu.halted = true;
}

void loadMmuRegister(Core& cpu, const Decoded& in) {
    cpu.writeMmu(static_cast<MmuRegister>(in.implied[0]), read<std::uint32_t>(cpu, in.general[0]));
    cpu.jump(cpu.nextPc());
}

void storeMmuRegister(Core& cpu, const Decoded& in) {
    write(cpu, in.general[0], cpu.readMmu(static_cast<MmuRegister>(in.implied[0])));
}

template <bool Write>
void validate(Core& cpu, const Decoded& in) {
    cpu.registers.set(psr::flag, !cpu.userMayAccess(addressOf(cpu, in.general[0]), Write));
}

template <bool FromUser>
void moveBetweenSpaces(Core& cpu, const Decoded& in) {
    const unsigned bytes = in.opcode->size;
    const std::uint32_t value = cpu.loadAs(FromUser, addressOf(cpu, in.general[0]), bytes);
    cpu.storeAs(!FromUser, addressOf(cpu, in.general[1]), bytes, value);
}

} // namespace

bool movesAddressRegister(const Instruction& in) {
    const Operation operation = in.opcode->operation;
    return (operation == Operation::Lpr || operation == Operation::Spr) && in.implied[0] >= Fp &&
           in.implied[0] <= Sb;
}

Handler systemHandler(const Instruction& in) {
    using enum Operation;
    if (movesAddressRegister(in))
        return in.opcode->operation == Lpr ? byShape<LoadAddressRegister, 1>(in)
                                           : byShape<StoreAddressRegister, 1>(in);
    switch (in.opcode->operation) {
    case Lpr: return bySize<LoadRegister>(in);
    case Spr: return bySize<StoreRegister>(in);
    case Bicpsr: return bySize<ChangePsr<false>>(in);
    case Bispsr: return bySize<ChangePsr<true>>(in);
    case Setcfg: return forSupervisor<configure>;
    case Svc: return trap<Trap::SupervisorCall>;
    case Bpt: return trap<Trap::Breakpoint>;
    case Flag: return trapOnFlag;
    case Rett:
    case Reti: return forSupervisor<returnFromHandler>;
    case Wait: return waitForInterrupt;
    case Dia: return diagnose;
    case Lmr: return forMmu<loadMmuRegister>;
    case Smr: return forMmu<storeMmuRegister>;
    case Rdval: return forMmu<validate<false>>;
    case Wrval: return forMmu<validate<true>>;
    case Movsu: return forSupervisor<moveBetweenSpaces<false>>;
    case Movus: return forSupervisor<moveBetweenSpaces<true>>;
    default: return {};
    }
}

} // namespace multimax::ns32000
