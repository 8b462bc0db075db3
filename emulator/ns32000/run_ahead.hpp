// Running ahead: executing instructions before their turn, in a way that can be undone.
//
// An instruction that changes only registers, and finds its code and operands in the hit table,
// cannot affect another CPU. It can only be affected, by the loss of a line; the machine then
// calls rollBack and steps the CPU up to the moment of the loss. So the result is exactly that of
// stepping every CPU in time order.
#pragma once

#include "emulator/ns32000/cpu.hpp"

namespace multimax::ns32000 {

// Bounds what a roll-back has to do again.
inline constexpr unsigned longestRunAhead = 32;

inline void Cpu::rollBack() {
    registers.r = checkpoint_.r;
    registers.psr = checkpoint_.psr;
    queueEmpty_ = checkpoint_.queueEmpty;
    clock = checkpoint_.clock;
    instructions = checkpoint_.instructions;
    hits = checkpoint_.hits;
    aheadUntil_ = 0;
    ++disturbances;
}

inline void Cpu::runAhead() {
    aheadUntil_ = 0;
    Prepared* instruction = queueEmpty_ || stringUnfinished || current_->following == nullptr
                                ? decodedAt(registers.r[Pc])
                                : current_->following;
    if (instruction == nullptr || instruction->heldBack != 0 || codePage_.page == noPage ||
        !hitTable_.holdsLine(instruction->firstLine) || registers.test(psr::trace))
        return;
    checkpoint_ = {registers.r, registers.psr, queueEmpty_, clock, instructions, hits};
    runningAhead_ = true;
    unsigned done = 0;
    while (hitTable_.holdsLine(instruction->lastLine)) {
        aheadUntil_ = clock + 1;
        chargeHittingFetch(*instruction);
        execute(*instruction);
        if (trap_ != Trap::None) [[unlikely]]
            return retreat(*instruction, done);
        registers.r[Pc] = nextPc_;
        ++done;
        if (queueEmpty_) {
            instruction = decodedAt(nextPc_);
            if (instruction == nullptr || !hitTable_.holdsLine(instruction->firstLine) ||
                done >= longestRunAhead)
                break;
        } else {
            instruction = instruction->following;
        }
        if (instruction->heldBack != 0)
            break;
    }
    instructions += done;
    runningAhead_ = false;
}

} // namespace multimax::ns32000
