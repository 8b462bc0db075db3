// One NS32332 with its FPU and MMU.
#pragma once

#include "emulator/ns32000/core.hpp"
#include "emulator/ns32000/fast/decode_cache.hpp"
#include "emulator/ns32000/fast/decode_memo.hpp"

namespace multimax::ns32000 {

// Fetches, executes and takes traps.
class Cpu : protected Core {
public:
    struct Snapshot {
        CpuState state;
        bool queueEmpty;
        Mmu mmu;
    };

    // With no decode cache, each instruction is read from memory every time that it runs. CPUs
    // that share one have different numbers, below 64.
    Cpu(Bus& bus, const HitTable& hitTable, const Timing& clockCounts = {},
        unsigned tlbEntries = 32, DecodeCache* decodeCache = nullptr, unsigned number = 0);

    // Executes one instruction, or the next few elements of a long string instruction. A trap is
    // returned, not entered: the registers are then those that its handler would return to.
    Trap step();

    // Enter a handler through the dispatch table. If that aborts, the CPU halts.
    void enterTrap(Trap trap);
    void enterInterrupt(std::uint8_t vector);

    // Continues from other registers, as on a return from the operating system.
    void resume(const Registers& saved);

    Snapshot save() const { return {state(), queueEmpty_, mmu_}; }
    void restore(const Snapshot& snapshot);

    const CpuState& state() const { return *this; }
    using Core::clock;
    using Core::configuration;
    using Core::halted;
    using Core::hits;
    using Core::instructions;
    using Core::intbase;
    using Core::registers;
    using Core::stringUnfinished;

    using Core::pc;
    using Core::readMmu;
    using Core::setPsr;
    using Core::writeMmu;

    // The rest is for those who watch, and has no effects.

    const Instruction& lastStepped() const { return *current_; }
    bool updating() const { return updating_; } // between the read and the write of one operand
    bool queueEmpty() const { return queueEmpty_; }
    using Core::holds;

    // None unless the page has been read lately.
    std::optional<PhysicalAddress> recentTranslation(VirtualAddress address) const {
        const SoftTlbEntry& recent = readable_[softTlbIndex(address)];
        return recent.page == (address & ~pageOffsetMask)
                   ? std::optional(address + recent.toPhysical)
                   : std::nullopt;
    }

protected:
    Decoded* decodedAt(VirtualAddress address) const {
        return (address & ~pageOffsetMask) == codePage_
                   ? decodedPage_->find(address & pageOffsetMask)
                   : nullptr;
    }
    bool holdsCodeOf(const Decoded& instruction) const {
        return (hitTable_.holders[instruction.firstLine] & hitTable_.holders[instruction.lastLine] &
                self_) != 0;
    }
    Trap finishTrap(std::uint32_t oldSp, std::uint16_t oldPsr);

    Decoded* current_ = &uncached_;

private:
    Decoded* remembered(VirtualAddress address);
    bool chargeIfFetchHits(const Decoded& instruction);
    Decoded& fetch();
    Decoded& fetchThroughBus();
    Decoded& decodeAfresh(Translation where, DecodeCache::Page* page);
    void precomputeFetch(Decoded& instruction, PhysicalAddress address) const;
    void chargeFetch(PhysicalAddress address, unsigned bytes, Cycle cycle);
    void enterHandler(std::uint8_t vector, std::uint16_t cleared);

    Decoded uncached_;
    DecodeMemo memo_;
    DecodeCache* decodeCache_;
    const DecodeCache::Page* decodedPage_ = nullptr; // of codePage_
};

inline bool Cpu::chargeIfFetchHits(const Decoded& instruction) {
    if (!holdsCodeOf(instruction))
        return false;
    const Cost cost = instruction.costs[std::exchange(queueEmpty_, false)];
    clock += cost.clocks();
    hits += cost.hits();
    return true;
}

inline Decoded* Cpu::remembered(VirtualAddress address) {
    const SoftTlbEntry& recent = readable_[softTlbIndex(address)];
    const PhysicalAddress physical = address + recent.toPhysical;
    return recent.page == (address & ~pageOffsetMask) && holds(physical)
               ? memo_.find(physical, hitTable_.memory + physical)
               : nullptr;
}

[[gnu::always_inline]] inline Decoded& Cpu::fetch() {
    Decoded* instruction =
        decodeCache_ != nullptr ? decodedAt(registers.r[Pc]) : remembered(registers.r[Pc]);
    if (instruction == nullptr || !chargeIfFetchHits(*instruction)) [[unlikely]]
        return fetchThroughBus();
    return *instruction;
}

[[gnu::always_inline]] inline Trap Cpu::step() {
    const std::uint32_t oldSp = registers.r[Sp];
    const std::uint16_t oldPsr = registers.psr;
    if ((oldPsr & psr::trace) != 0) [[unlikely]]
        registers.psr |= psr::tracePending;
    ++instructions;
    try {
        current_ = &uncached_; // should the fetch abort
        current_ = &fetch();
        nextPc_ = registers.r[Pc] + current_->length;
        current_->handler.inOrder(*this, *current_);
    } catch (const Abort&) {
        trap_ = Trap::Abort;
    }
    if (trap_ != Trap::None || registers.test(psr::tracePending)) [[unlikely]]
        return finishTrap(oldSp, oldPsr);
    registers.r[Pc] = nextPc_;
    return Trap::None;
}

} // namespace multimax::ns32000
