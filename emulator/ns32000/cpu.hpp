// One NS32332 with its FPU and MMU.
#pragma once

#include "emulator/ns32000/decode_cache.hpp"
#include "emulator/ns32000/decode_memo.hpp"
#include "emulator/ns32000/mmu.hpp"
#include "emulator/ns32000/registers.hpp"
#include "emulator/ns32000/timing.hpp"

#include <bit>
#include <cstring>

namespace multimax::ns32000 {

static_assert(std::endian::native == std::endian::little, "guest memory is read in place");

// What a program, or the machine, can tell of a CPU.
struct CpuState {
    Registers registers; // change the PSR's U and S bits only through Cpu::setPsr
    std::uint32_t intbase = 0;
    std::uint8_t configuration = 0;
    bool halted = false; // by WAIT or DIA
    bool stringUnfinished = false;

    Clock clock = 0;
    std::uint64_t instructions = 0;
    std::uint64_t hits = 0; // operand reads and words of code that the hit table answered

    bool operator==(const CpuState&) const = default;
};

class Cpu : public CpuState {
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

    Cpu(const Cpu&) = delete;
    Cpu& operator=(const Cpu&) = delete;

    // Executes one instruction, or the next few elements of a long string instruction. A trap is
    // returned, not entered: the registers are then those that its handler would return to.
    Trap step();

    // The quick way; see run_ahead.hpp.
    void makeLastReady(); // after step(), unless somebody is watching that instruction
    void findUpcoming();  // after step(), or any other change to the registers
    InTurn readyHandler() const { return isReady() ? upcoming_->handler.inTurn : nullptr; }
    Trap stepReady(InTurn handler); // like step() and findUpcoming(), given readyHandler()
    void runAhead();                // goes on for as long as it can do so unseen
    void rollBack();
    bool caughtInLoop() const { return static_cast<bool>(lap_); }
    Tally takeLap() { return std::exchange(lap_, {}); } // once round that loop
    bool isAheadOf(Clock moment) const { return ranAhead_ && clock > moment; }
    bool mayHaveReadAhead(std::uint32_t line) const { return (linesRead_ >> line % 64 & 1) != 0; }
    void settle() { ranAhead_ = {}; } // what it has run ahead through can no longer be undone
    void forgetUpcoming() { readyIf_ = 0; }

    const Instruction& lastStepped() const { return *current_; }
    bool updating() const { return updating_; } // between the read and the write of update()
    bool queueEmpty() const { return queueEmpty_; }

    // For an observer, and free of effects: none unless the page has been read lately.
    std::optional<PhysicalAddress> recentTranslation(VirtualAddress address) const {
        const QuickPage& quick = readable_[quickIndex(address)];
        return quick.page == (address & ~pageOffsetMask) ? std::optional(address + quick.toPhysical)
                                                         : std::nullopt;
    }
    bool holds(PhysicalAddress address) const { // within memory
        return (hitTable_.holders[hitTable_.lineOf(address)] & self_) != 0;
    }

    // Enter a handler through the dispatch table. If that aborts, the CPU halts.
    void enterTrap(Trap trap);
    void enterInterrupt(std::uint8_t vector);

    // Continues from other registers, as on a return from the operating system.
    void resume(const Registers& saved);

    std::uint32_t readMmu(MmuRegister name) const;
    void writeMmu(MmuRegister name, std::uint32_t value);

    Snapshot save() const { return {*this, queueEmpty_, mmu_}; }
    void restore(const Snapshot& snapshot);

    // Counts whatever could make the same registers lead to another result or time: use of the
    // bus, a change in translation, or a line lost from the hit table.
    std::uint64_t disturbances = 0;

    // The rest serves the instructions' definitions.

    VirtualAddress pc() const { return registers.r[Pc]; }
    void spend(std::uint32_t clocks) { clock += clocks; }
    void setRegister(unsigned number, std::uint32_t value) { registers.r[number] = value; }
    void setFlags(std::uint16_t which, unsigned values) {
        registers.psr = static_cast<std::uint16_t>((registers.psr & ~which) | values);
    }

    template <class T>
    T load(VirtualAddress address);
    template <class T>
    void store(VirtualAddress address, T value);
    template <class T, class Change>
    T update(VirtualAddress address, Change change);
    template <class T>
    T pop();
    template <class T>
    void push(T value);

    // Any size up to four bytes, at any alignment, with the given privilege.
    std::uint32_t loadAs(bool user, VirtualAddress address, unsigned bytes);
    void storeAs(bool user, VirtualAddress address, unsigned bytes, std::uint32_t value);

    // Sets or clears bits of a byte in one indivisible access, and returns what the byte held.
    std::uint8_t interlock(VirtualAddress address, std::uint8_t bits, bool set);

    bool userMayAccess(VirtualAddress address, bool write);

    std::uint32_t nextPc() const { return nextPc_; }
    void jump(VirtualAddress target) {
        nextPc_ = target;
        queueEmpty_ = true;
        clock += timing_.refill;
    }
    void branch(std::int32_t distance) { jump(pc() + distance); }
    void continueString() {
        nextPc_ = registers.r[Pc];
        stringUnfinished = true;
        --instructions;
    }
    void raise(Trap trap) { trap_ = trap; }
    void setPsr(std::uint16_t value);

    // Makes `module` the current one, and returns its program base.
    std::uint32_t enterModule(std::uint16_t module);

private:
    friend class Speculation;

    struct Abort {};
    struct Translation {
        PhysicalAddress address;
        Cycle cycle;
    };
    // A cacheable page of memory that the TLB holds and the present mode may use.
    struct QuickPage {
        VirtualAddress page = noPage;
        std::uint32_t toPhysical = 0;
    };
    static constexpr VirtualAddress noPage = pageBytes / 2; // matches no masked address
    static constexpr unsigned quickPages = 256;
    static constexpr unsigned quickIndex(VirtualAddress address) {
        return (address >> pageShift) % quickPages;
    }
    // A misaligned address keeps a low bit, and so matches no page.
    template <class T>
    static constexpr VirtualAddress alignedPage(VirtualAddress address) {
        return address & (~pageOffsetMask | (sizeof(T) - 1));
    }

    struct Checkpoint {
        std::array<std::uint32_t, Zero> r;
        std::uint16_t psr;
        bool queueEmpty;
    };

    // The last branch taken in a run ahead, if no register has been written since.
    struct LapStart {
        const Prepared* branch = nullptr;
        Tally done;
        std::uint16_t psr = 0;
    };

    bool isReady() const { return (upcoming_->readyOn & readyIf_) != 0; }
    Prepared* decodedAt(VirtualAddress address) const {
        return (address & ~pageOffsetMask) == codePage_
                   ? decodedPage_->find(address & pageOffsetMask)
                   : nullptr;
    }
    const Prepared* upcomingAt(VirtualAddress address) const {
        const Prepared* known = decodedAt(address);
        return known != nullptr ? known : &unknown_;
    }
    bool holdsCodeOf(const Prepared& instruction) const {
        return (hitTable_.holders[instruction.firstLine] & hitTable_.holders[instruction.lastLine] &
                self_) != 0;
    }
    void charge(Tally tally) {
        clock += tally.clocks();
        instructions += tally.instructions();
        hits += tally.hits();
    }
    Prepared* remembered(VirtualAddress address);
    bool chargeIfFetchHits(const Prepared& instruction);
    Prepared& fetch();
    Prepared& fetchSlowly();
    Prepared& decodeAfresh(Translation where, DecodeCache::Page* page);
    void workOutFetch(Prepared& instruction, PhysicalAddress address) const;
    void chargeFetch(PhysicalAddress address, unsigned bytes, Cycle cycle);
    Trap finishTrap(std::uint32_t oldSp, std::uint16_t oldPsr);
    void enterHandler(std::uint8_t vector, std::uint16_t cleared);

    std::uint32_t readWord(Translation where, unsigned bytes);
    void writeWord(Translation where, unsigned bytes, std::uint32_t value);

    Translation translate(VirtualAddress address, bool write, bool user);
    std::uint32_t pageEntry(VirtualAddress address, bool write, bool user);
    std::uint32_t walkPageTables(VirtualAddress address, bool write, bool user, unsigned space);
    bool permits(std::uint32_t entry, bool write, bool user) const;
    [[noreturn]] void abort(VirtualAddress address, bool write, bool user, std::uint32_t cause);
    void forgetQuickPages();
    void forgetCodePage();

    // What every turn uses comes first, so that many CPUs fit in the host's cache.
    std::uint32_t nextPc_ = 0;
    bool queueEmpty_ = true;
    bool updating_ = false;
    Trap trap_ = Trap::None;
    const Prepared* upcoming_ = &unknown_;
    CpuSet self_;
    CpuSet readyIf_ = 0; // self_, or none while upcoming_ and codePage_ cannot be relied on
    Bus* bus_;
    HitTable hitTable_;
    const DecodeCache::Page* decodedPage_ = nullptr;
    VirtualAddress codePage_ = noPage;
    Checkpoint checkpoint_{};
    Tally hitCost_;
    Tally ranAhead_;
    std::uint64_t linesRead_ = 0; // by the operands of those instructions, modulo 64
    LapStart lapStart_;
    Tally lap_;
    Prepared* current_ = &uncached_;
    DecodeCache* decodeCache_;
    Timing timing_;
    std::array<QuickPage, quickPages> readable_{};
    std::array<QuickPage, quickPages> writable_{};
    Prepared uncached_;
    const Prepared unknown_;
    DecodeMemo memo_;
    Mmu mmu_;
};

template <class T>
[[gnu::always_inline]] inline T Cpu::load(VirtualAddress address) {
    if constexpr (sizeof(T) == 8) {
        const auto low = load<std::uint32_t>(address);
        clock += Clock{timing_.furtherTransfer} - timing_.transfer;
        return std::uint64_t{load<std::uint32_t>(address + 4)} << 32 | low;
    } else {
        const QuickPage& quick = readable_[quickIndex(address)];
        if (quick.page != alignedPage<T>(address)) [[unlikely]]
            return static_cast<T>(loadAs(registers.test(psr::user), address, sizeof(T)));
        const PhysicalAddress physical = address + quick.toPhysical;
        T value;
        if (holds(physical)) [[likely]] {
            ++hits;
            std::memcpy(&value, hitTable_.memory + physical, sizeof value);
        } else {
            ++disturbances;
            value = static_cast<T>(sizeof(T) == 4 && !updating_
                                       ? bus_->readWholeWord(physical, clock)
                                       : bus_->read(physical, sizeof(T), Cycle::Cached, clock));
        }
        clock += timing_.transfer;
        return value;
    }
}

template <class T>
inline void Cpu::store(VirtualAddress address, T value) {
    if constexpr (sizeof(T) == 8) {
        // An aborted store must change nothing, or the instruction could not be restarted.
        if ((address & pageOffsetMask) > pageBytes - sizeof(T)) [[unlikely]]
            translate(address + 7, true, registers.test(psr::user));
        store(address, static_cast<std::uint32_t>(value));
        clock += Clock{timing_.furtherTransfer} - timing_.transfer;
        store(address + 4, static_cast<std::uint32_t>(value >> 32));
    } else {
        const QuickPage& quick = writable_[quickIndex(address)];
        if (quick.page != alignedPage<T>(address)) [[unlikely]]
            return storeAs(registers.test(psr::user), address, sizeof(T), value);
        ++disturbances;
        if (sizeof(T) == 4 && !updating_)
            bus_->writeWholeWord(address + quick.toPhysical, value, clock);
        else
            bus_->write(address + quick.toPhysical, sizeof(T), value, Cycle::Cached, clock);
        clock += timing_.transfer;
    }
}

// Replaces a value in memory with change(value), and returns the new one.
template <class T, class Change>
inline T Cpu::update(VirtualAddress address, Change change) {
    updating_ = true;
    const auto result = static_cast<T>(change(load<T>(address)));
    store(address, result);
    updating_ = false;
    return result;
}

template <class T>
inline T Cpu::pop() {
    const T value = load<T>(registers.r[Sp]);
    registers.r[Sp] += std::uint32_t{sizeof(T)};
    return value;
}

template <class T>
inline void Cpu::push(T value) {
    registers.r[Sp] -= std::uint32_t{sizeof(T)};
    store(registers.r[Sp], value);
}

inline std::uint32_t Cpu::readWord(Translation where, unsigned bytes) {
    if (where.cycle != Cycle::Cached || where.address >= hitTable_.bytes || !holds(where.address))
        [[unlikely]] {
        ++disturbances;
        return bus_->read(where.address, bytes, where.cycle, clock);
    }
    ++hits;
    std::uint32_t word = 0;
    std::memcpy(&word, hitTable_.memory + (where.address & ~3U), sizeof word);
    return word >> 8 * (where.address & 3) & UINT32_MAX >> (32 - 8 * bytes);
}

inline void Cpu::writeWord(Translation where, unsigned bytes, std::uint32_t value) {
    ++disturbances;
    bus_->write(where.address, bytes, value, where.cycle, clock);
}

inline bool Cpu::chargeIfFetchHits(const Prepared& instruction) {
    if (!holdsCodeOf(instruction))
        return false;
    const Tally cost = instruction.costs[std::exchange(queueEmpty_, false)];
    clock += cost.clocks();
    hits += cost.hits();
    return true;
}

inline Prepared* Cpu::remembered(VirtualAddress address) {
    const QuickPage& quick = readable_[quickIndex(address)];
    const PhysicalAddress physical = address + quick.toPhysical;
    return quick.page == (address & ~pageOffsetMask) && holds(physical)
               ? memo_.find(physical, hitTable_.memory + physical)
               : nullptr;
}

[[gnu::always_inline]] inline Prepared& Cpu::fetch() {
    Prepared* instruction =
        decodeCache_ != nullptr ? decodedAt(registers.r[Pc]) : remembered(registers.r[Pc]);
    if (instruction == nullptr || !chargeIfFetchHits(*instruction)) [[unlikely]]
        return fetchSlowly();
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
        current_->handler.inTurn(*this, *current_);
    } catch (const Abort&) {
        trap_ = Trap::Abort;
    }
    if (trap_ != Trap::None || registers.test(psr::tracePending)) [[unlikely]]
        return finishTrap(oldSp, oldPsr);
    registers.r[Pc] = nextPc_;
    return Trap::None;
}

} // namespace multimax::ns32000
