// What happens between instructions: traps, changes of mode, and giving up a run ahead.
#include "emulator/ns32000/execute/speculation.hpp"

#include <algorithm>

namespace multimax::ns32000 {

Cpu::Cpu(Bus& bus, const HitTable& hitTable, const Timing& clockCounts, unsigned tlbEntries,
         DecodeCache* decodeCache, unsigned number)
    : self_(CpuSet{1} << number), bus_(&bus), hitTable_(hitTable),
      hitCost_(clockCounts.transfer, 1), decodeCache_(decodeCache), timing_(clockCounts),
      memo_(decodeCache == nullptr), mmu_{.tlb = Tlb(tlbEntries)} {}

void waitForTurn(Cpu& cpu, const Prepared* instruction, Tally done, std::size_t jumped) {
    Speculation::stopAt(cpu, instruction, done, jumped);
}

void Cpu::rollBack() {
    std::ranges::copy(checkpoint_.r, registers.r.begin());
    registers.psr = checkpoint_.psr;
    queueEmpty_ = checkpoint_.queueEmpty;
    clock -= ranAhead_.clocks();
    instructions -= ranAhead_.instructions();
    hits -= ranAhead_.hits();
    settle();
    forgetUpcoming();
    ++disturbances;
}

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
    forgetUpcoming();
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

std::uint32_t Cpu::enterModule(std::uint16_t module) {
    const auto staticBase = load<std::uint32_t>(module);
    const auto programBase = load<std::uint32_t>(module + 8U);
    registers.mod = module;
    registers.r[Sb] = staticBase;
    return programBase;
}

void Cpu::setPsr(std::uint16_t value) {
    if (((registers.psr ^ value) & psr::user) != 0)
        forgetQuickPages();
    registers.setPsr(value);
}

void Cpu::restore(const Snapshot& snapshot) {
    static_cast<CpuState&>(*this) = snapshot.state;
    queueEmpty_ = snapshot.queueEmpty;
    mmu_ = snapshot.mmu;
    forgetQuickPages();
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
