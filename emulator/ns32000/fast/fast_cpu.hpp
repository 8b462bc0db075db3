// A CPU with three shortcuts for the host, none of which changes a result or a time.
//
// Chaining: while a CPU's cache holds an instruction, its fetch has a known cost, so the CPU goes
// from one decoded instruction to the next by their links, without fetching.
//
// Running ahead: a chained instruction that changes only registers, and hits in the cache, cannot
// affect another CPU, so it may be executed before it is due. If another CPU then writes a line
// that it read, it is rolled back.
//
// Sleeping: a CPU in a spin loop is not executed at all, and is credited with the iterations later.
#pragma once

#include "emulator/ns32000/cpu.hpp"
#include "emulator/ns32000/fast/spin_detector.hpp"

#include <algorithm>

namespace multimax::ns32000 {

// Somebody who must see certain instructions. Those are never chained.
class Watcher {
public:
    virtual ~Watcher() = default;
    virtual bool watches(VirtualAddress address) const = 0;
    // Calls Cpu::step, and reports the instruction as having been executed so many times.
    virtual Trap stepWatched(std::uint64_t times) = 0;
};

// How far the machine has got, as one CPU sees it.
struct Present {
    Clock clock;
    bool tieIsPast = false; // whether an instruction of this CPU's at that very clock came earlier
};

class FastCpu : public Cpu {
public:
    FastCpu(Bus& bus, const HitTable& hitTable, const Timing& clockCounts, unsigned tlbEntries,
            DecodeCache* decodeCache, unsigned number = 0, Watcher* watcher = nullptr)
        : Cpu(bus, hitTable, clockCounts, tlbEntries, decodeCache, number),
          hitCost_(clockCounts.transfer, 1), watcher_(watcher) {}

    // Like step(), for the CPU that is due. What it has run ahead through becomes final. The
    // handler is nextHandler(), which a caller may load early; null forces a full fetch.
    Trap stepInOrder(InOrder handler);
    InOrder nextHandler() const { return isChained() ? next_->handler.inOrder : nullptr; }

    // Goes on from a step for as long as no other CPU could notice. Returns whether it fell asleep.
    bool runAhead();
    bool asleep() const { return asleep_; }

    // Puts the CPU where stepping in order would have it, and wakes it. Returns whether it moved.
    bool synchronize(Present present);

    // Does that only if a write to this line of its cache could matter to it.
    bool disturb(std::uint32_t line, bool mayBeCode, Present present) {
        const bool mayHaveRead =
            (linesRead_ >> line % 64 & 1) != 0 || (asleep_ && !spin_.iteration().ranAhead);
        const bool moved = (mayBeCode || mayHaveRead) && synchronize(present);
        ++disturbances;
        return moved;
    }

    // Takes the CPU as it is now, whatever the host has changed since it was synchronized.
    void restart();

    // Instructions that it was credited with for sleeping, and the host never ran.
    std::uint64_t skippedInstructions() const { return skippedInstructions_; }

private:
    friend class Speculation;

    // All that running ahead can change, apart from the counts.
    struct Checkpoint {
        std::array<std::uint32_t, Zero> r;
        std::uint16_t psr;
        bool queueEmpty;
    };

    // The last branch taken while running ahead, if no register has been written since.
    struct LastBranch {
        const Decoded* branch = nullptr;
        Cost done;
        std::uint16_t psr = 0;
    };

    bool isChained() const { return (next_->chainedFor & chainMask_) != 0; }
    bool isWatched() const { return watcher_ != nullptr && watcher_->watches(pc()); }
    const Decoded* decodedOrUnknown(VirtualAddress address) const {
        const Decoded* known = decodedAt(address);
        return known != nullptr ? known : &unknown_;
    }
    void charge(Cost cost) {
        clock += cost.clocks();
        instructions += cost.instructions();
        hits += cost.hits();
    }
    void findNext();
    Trap stepUnchained();
    void rollBack();
    void skipIterations(Clock until);

    const Decoded* next_ = &unknown_;
    Cost hitCost_;
    Cost ranAhead_;
    std::uint64_t linesRead_ = 0; // by the operands of those instructions, modulo 64
    bool asleep_ = false;
    Checkpoint checkpoint_{};
    LastBranch lastBranch_;
    Cost iteration_; // of a spin loop that running ahead has just found
    SpinDetector spin_;
    Watcher* watcher_;
    std::uint64_t skippedInstructions_ = 0;
    const Decoded unknown_; // chained for no CPU
};

[[gnu::always_inline]] inline Trap FastCpu::stepInOrder(InOrder handler) {
    ranAhead_ = {};
    if (handler == nullptr) [[unlikely]]
        return stepUnchained();
    const std::uint32_t oldSp = registers.r[Sp];
    const std::uint16_t oldPsr = registers.psr;
    const Decoded& instruction = *next_;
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
    next_ = queueEmpty_ || stringUnfinished ? decodedOrUnknown(nextPc_) : instruction.following;
    return Trap::None;
}

[[gnu::always_inline]] inline bool FastCpu::runAhead() {
    if (isChained()) [[likely]] {
        std::copy_n(registers.r.begin(), checkpoint_.r.size(), checkpoint_.r.begin());
        checkpoint_.psr = registers.psr;
        checkpoint_.queueEmpty = queueEmpty_;
        linesRead_ = 0;
        lastBranch_.branch = nullptr;
        next_->handler.speculative(*this, next_, {}, queueEmpty_ ? 1 : 0);
        charge(ranAhead_);
    }
    if (iteration_) [[unlikely]] {
        spin_.found(iteration_.clocks(), iteration_.instructions(), iteration_.hits());
        iteration_ = {};
    } else if (!spin_.isSpinning(*this, queueEmpty_) || halted) [[likely]] {
        return false;
    }
    return asleep_ = true;
}

} // namespace multimax::ns32000
