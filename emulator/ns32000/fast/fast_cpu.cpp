#include "emulator/ns32000/fast/fast_cpu.hpp"

#include "emulator/ns32000/fast/speculation.hpp"

namespace multimax::ns32000 {

void stopRunAhead(FastCpu& cpu, const Decoded* instruction, Cost done, std::size_t jumped) {
    Speculation::stopAt(cpu, instruction, done, jumped);
}

inline void FastCpu::findNext() {
    next_ = decodedOrUnknown(pc());
    chainMask_ = registers.test(psr::trace | psr::tracePending) ? 0 : self_;
}

// For an instruction that is new to the CPU's cache, is watched, or changes the mode.
Trap FastCpu::stepUnchained() {
    const bool watched = isWatched();
    const Trap trap = watched ? watcher_->stepWatched(1) : step();
    if (!watched && current_->chainable && holdsCodeOf(*current_))
        current_->chainedFor |= self_;
    if (trap != Trap::None || halted) [[unlikely]]
        chainMask_ = 0;
    else
        findNext();
    return trap;
}

void FastCpu::restart() {
    ranAhead_ = {};
    asleep_ = false;
    ++disturbances; // or a return to registers that the host has put back would look like a loop
    flushSoftTlbIfModeChanged();
    findNext();
}

bool FastCpu::synchronize(Present present) {
    const Clock firstNotDue = present.clock + (present.tieIsPast ? 1 : 0);
    if (ranAhead_ && clock > firstNotDue) {
        rollBack();
    } else if (asleep_) {
        skipIterations(present.clock);
    } else {
        ranAhead_ = {};
        return false;
    }
    ranAhead_ = {};
    asleep_ = false;
    findNext();
    // It has been through these instructions before, so they neither trap nor use the bus.
    while (clock < firstNotDue)
        stepInOrder(nextHandler());
    return true;
}

void FastCpu::rollBack() {
    std::ranges::copy(checkpoint_.r, registers.r.begin());
    registers.psr = checkpoint_.psr;
    queueEmpty_ = checkpoint_.queueEmpty;
    clock -= ranAhead_.clocks();
    instructions -= ranAhead_.instructions();
    hits -= ranAhead_.hits();
    ++disturbances;
}

void FastCpu::skipIterations(Clock until) {
    const SpinDetector::Iteration each = spin_.iteration();
    std::uint64_t count = until > clock ? (until - clock) / each.clocks : 0;
    // One is really executed, so that a watcher sees each instruction, and stands for them all.
    if (!each.ranAhead && count != 0) {
        for (const Clock end = clock + each.clocks; clock < end;)
            isWatched() ? watcher_->stepWatched(count) : step();
        --count;
    }
    clock += count * each.clocks;
    instructions += count * each.instructions;
    hits += count * each.hits;
    skippedInstructions_ += count * each.instructions;
}

} // namespace multimax::ns32000
