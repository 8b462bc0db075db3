// The CPU's quick way through code that it has run before.
//
// An instruction is ready on a CPU while that CPU's hit table holds it, so that its fetch has a
// known cost. Each knows the one that follows it, and a jump looks up only its target.
//
// A ready instruction that changes only registers, and finds its operands in the hit table, cannot
// affect another CPU, so it may run ahead of its turn. It can only be affected, by the loss of a
// line; the machine then calls rollBack and steps the CPU up to the moment of the loss. So the
// result is exactly that of stepping every CPU in time order.
#pragma once

#include "emulator/ns32000/cpu.hpp"

#include <algorithm>

namespace multimax::ns32000 {

[[gnu::always_inline]] inline Trap Cpu::stepReady(InTurn handler) {
    const std::uint32_t oldSp = registers.r[Sp];
    const std::uint16_t oldPsr = registers.psr;
    const Prepared& instruction = *upcoming_;
    charge(instruction.costs[std::exchange(queueEmpty_, false)]);
    nextPc_ = registers.r[Pc] + instruction.length;
    try {
        handler(*this, instruction);
    } catch (const Abort&) {
        trap_ = Trap::Abort;
    }
    if (trap_ != Trap::None) [[unlikely]]
        return finishTrap(oldSp, oldPsr);
    registers.r[Pc] = nextPc_;
    upcoming_ = queueEmpty_ || stringUnfinished ? upcomingAt(nextPc_) : instruction.following;
    return Trap::None;
}

inline void Cpu::makeLastReady() {
    if (current_->mayBeReady && holdsCodeOf(*current_))
        current_->readyOn |= self_;
}

inline void Cpu::findUpcoming() {
    upcoming_ = upcomingAt(registers.r[Pc]);
    readyIf_ = registers.test(psr::trace | psr::tracePending) ? 0 : self_;
}

[[gnu::always_inline]] inline void Cpu::runAhead() {
    if (!isReady()) [[unlikely]]
        return;
    std::copy_n(registers.r.begin(), checkpoint_.r.size(), checkpoint_.r.begin());
    checkpoint_.psr = registers.psr;
    checkpoint_.queueEmpty = queueEmpty_;
    linesRead_ = 0;
    lapStart_.branch = nullptr;
    upcoming_->handler.ahead(*this, upcoming_, {}, queueEmpty_ ? 1 : 0);
    charge(ranAhead_);
}

} // namespace multimax::ns32000
