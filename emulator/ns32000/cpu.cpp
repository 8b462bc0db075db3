// What happens between instructions: traps, interrupts and changes of mode.
#include "emulator/ns32000/cpu.hpp"

namespace multimax::ns32000 {

Cpu::Cpu(Bus& bus, const HitTable& hitTable, const Timing& clockCounts, unsigned tlbEntries,
         DecodeCache* decodeCache, unsigned number)
    : Core(bus, hitTable, clockCounts, tlbEntries, number), memo_(decodeCache == nullptr),
      decodeCache_(decodeCache) {}

Trap Cpu::finishTrap(std::uint32_t oldSp, std::uint16_t oldPsr) {
    Trap trap = std::exchange(trap_, Trap::None);
    if (trap == Trap::None) {
        registers.r[Pc] = nextPc_;
        trap = stringUnfinished ? Trap::None : Trap::Trace;
    } else {
        // Instructions change other registers only once nothing more can go wrong.
        setPsr(oldPsr);
        registers.r[Sp] = oldSp;
        stringUnfinished = updating_ = false;
    }
    registers.set(psr::tracePending, false);
    chainMask_ = 0;
    return trap;
}

void Cpu::enterTrap(Trap trap) {
    enterHandler(static_cast<std::uint8_t>(trap), trap == Trap::Abort ? psr::interrupts : 0);
}

void Cpu::enterInterrupt(std::uint8_t vector) {
    halted = false;
    stringUnfinished = false;
    enterHandler(vector, psr::interrupts);
}

void Cpu::enterHandler(std::uint8_t vector, std::uint16_t cleared) {
    const std::uint16_t oldPsr = registers.psr;
    cleared |= psr::user | psr::userStack | psr::trace | psr::tracePending;
    setPsr(oldPsr & ~cleared);
    clock += trapEntryClocks;
    try {
        push(std::uint32_t{oldPsr} << 16 | registers.mod);
        const auto descriptor = load<std::uint32_t>(intbase + 4U * vector);
        push(registers.r[Pc]);
        jump(enterModule(static_cast<std::uint16_t>(descriptor)) + (descriptor >> 16));
        registers.r[Pc] = nextPc_;
    } catch (const Abort&) {
        halted = true;
    }
}

std::uint32_t Core::enterModule(std::uint16_t module) {
    const auto staticBase = load<std::uint32_t>(module);
    const auto programBase = load<std::uint32_t>(module + 8U);
    registers.mod = module;
    registers.r[Sb] = staticBase;
    return programBase;
}

void Core::setPsr(std::uint16_t value) {
    registers.setPsr(value);
    flushSoftTlbIfModeChanged();
}

void Cpu::restore(const Snapshot& snapshot) {
    static_cast<CpuState&>(*this) = snapshot.state;
    queueEmpty_ = snapshot.queueEmpty;
    mmu_ = snapshot.mmu;
    flushSoftTlb();
    ++disturbances;
}

void Cpu::resume(const Registers& saved) {
    setPsr(saved.psr);
    registers = saved;
    halted = false;
    stringUnfinished = false;
    queueEmpty_ = true;
    ++disturbances;
}

} // namespace multimax::ns32000
