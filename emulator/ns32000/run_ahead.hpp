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

// In straight code the first line is the last of the instruction before, or the same as this one.
inline bool Cpu::mayRunAhead(const Prepared& instruction) const {
    return instruction.heldBack == 0 && hitTable_.holdsLine(instruction.lastLine);
}

inline void Cpu::runAhead() {
    aheadUntil_ = 0;
    Prepared* instruction = queueEmpty_ || stringUnfinished || current_->following == nullptr
                                ? decodedAt(registers.r[Pc])
                                : current_->following;
    if (instruction == nullptr || !mayRunAhead(*instruction) || codePage_.page == noPage ||
        !hitTable_.holdsLine(instruction->firstLine) || registers.test(psr::trace))
        return;
    checkpoint_ = {registers.r, registers.psr, queueEmpty_, clock, instructions, hits};
    runningAhead_ = true;
    linesRead_ = 0;

    // No handler here reads the clock or the counters, so their fixed parts are added at the end.
    Tally tally = instruction->costs[std::exchange(queueEmpty_, false)];
    VirtualAddress pc = registers.r[Pc];
    for (;;) {
        instruction->handler(*this, *instruction);
        if (trap_ != Trap::None) [[unlikely]]
            return retreat(*instruction, tally.instructions() - 1);
        if (queueEmpty_) {
            registers.r[Pc] = pc = nextPc_;
            instruction = decodedAt(pc);
            if (instruction == nullptr || !hitTable_.holdsLine(instruction->firstLine) ||
                !mayRunAhead(*instruction) || tally.instructions() >= longestRunAhead)
                break;
            queueEmpty_ = false;
            tally += instruction->costs[1];
        } else {
            registers.r[Pc] = pc += instruction->length;
            instruction = instruction->following;
            if (!mayRunAhead(*instruction))
                break;
            tally += instruction->costs[0];
        }
    }
    instructions += tally.instructions();
    hits += tally.hits();
    clock += tally.clocks();
    aheadUntil_ = clock;
    runningAhead_ = false;
}

} // namespace multimax::ns32000
