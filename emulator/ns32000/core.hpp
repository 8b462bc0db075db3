// What an instruction acts on: the registers, and memory through the MMU.
#pragma once

#include "emulator/ns32000/mmu.hpp"
#include "emulator/ns32000/registers.hpp"
#include "emulator/ns32000/timing.hpp"

#include <bit>
#include <cstring>

namespace multimax::ns32000 {

static_assert(std::endian::native == std::endian::little, "guest memory is read in place");

// What a program, or the machine, can tell of a CPU.
struct CpuState {
    Registers registers; // change PSR.S through setPsr, which swaps the stack pointers
    std::uint32_t intbase = 0;
    std::uint8_t configuration = 0;
    bool halted = false; // by WAIT or DIA
    bool stringUnfinished = false;

    Clock clock = 0;
    std::uint64_t instructions = 0;
    std::uint64_t hits = 0; // operand reads and words of code that the hit table answered

    bool operator==(const CpuState&) const = default;
};

// Only the instructions in execute/ see this class. The machine sees a Cpu.
class Core : public CpuState {
public:
    Core(const Core&) = delete;
    Core& operator=(const Core&) = delete;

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

    std::uint32_t readMmu(MmuRegister name) const;
    void writeMmu(MmuRegister name, std::uint32_t value);

    // Counts whatever could make the same registers lead to another result or time: use of the
    // bus, a change in translation, or a change to a line in the hit table.
    std::uint64_t disturbances = 0;

protected:
    Core(Bus& bus, const HitTable& hitTable, const Timing& clockCounts, unsigned tlbEntries,
         unsigned number)
        : self_(CpuSet{1} << number), bus_(&bus), hitTable_(hitTable),
          timing_(clockCounts), mmu_{.tlb = Tlb(tlbEntries)} {}

    struct Abort {};
    struct Translation {
        PhysicalAddress address;
        Cycle cycle;
    };
    // The soft TLB saves the host a search of the real one. It has cacheable pages of memory that
    // the real one holds and the present mode may use.
    struct SoftTlbEntry {
        VirtualAddress page = noPage;
        std::uint32_t toPhysical = 0;
    };
    static constexpr VirtualAddress noPage = pageBytes / 2; // matches no masked address
    static constexpr unsigned softTlbEntries = 256;
    static constexpr unsigned softTlbIndex(VirtualAddress address) {
        return (address >> pageShift) % softTlbEntries;
    }
    // A misaligned address keeps a low bit, and so matches no page.
    template <class T>
    static constexpr VirtualAddress alignedPage(VirtualAddress address) {
        return address & (~pageOffsetMask | (sizeof(T) - 1));
    }

    bool holds(PhysicalAddress address) const { // within memory
        return (hitTable_.holders[hitTable_.lineOf(address)] & self_) != 0;
    }
    std::uint32_t readWord(Translation where, unsigned bytes);
    void writeWord(Translation where, unsigned bytes, std::uint32_t value);

    Translation translate(VirtualAddress address, bool write, bool user);
    std::uint32_t pageEntry(VirtualAddress address, bool write, bool user);
    std::uint32_t walkPageTables(VirtualAddress address, bool write, bool user, unsigned space);
    bool permits(std::uint32_t entry, bool write, bool user) const;
    [[noreturn]] void abort(VirtualAddress address, bool write, bool user, std::uint32_t cause);
    void flushSoftTlb();
    void flushSoftTlbIfModeChanged();
    void forgetCodePage();

    // What every instruction uses comes first, so that many CPUs fit in the host's cache.
    std::uint32_t nextPc_ = 0;
    bool queueEmpty_ = true; // the prefetch queue, as after a jump
    bool updating_ = false;
    Trap trap_ = Trap::None;
    bool softTlbIsUsers_ = false;
    CpuSet self_;
    Bus* bus_;
    HitTable hitTable_;
    VirtualAddress codePage_ = noPage; // last fetched from, while its translation is known to hold
    CpuSet chainMask_ = 0; // self_, or none when the next instruction has to be fetched in full
    Timing timing_;
    std::array<SoftTlbEntry, softTlbEntries> readable_{};
    std::array<SoftTlbEntry, softTlbEntries> writable_{};
    Mmu mmu_;
};

template <class T>
[[gnu::always_inline]] inline T Core::load(VirtualAddress address) {
    if constexpr (sizeof(T) == 8) {
        const auto low = load<std::uint32_t>(address);
        clock += Clock{timing_.furtherTransfer} - timing_.transfer;
        return std::uint64_t{load<std::uint32_t>(address + 4)} << 32 | low;
    } else {
        const SoftTlbEntry& recent = readable_[softTlbIndex(address)];
        if (recent.page != alignedPage<T>(address)) [[unlikely]]
            return static_cast<T>(loadAs(registers.test(psr::user), address, sizeof(T)));
        const PhysicalAddress physical = address + recent.toPhysical;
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
inline void Core::store(VirtualAddress address, T value) {
    if constexpr (sizeof(T) == 8) {
        // An aborted store must change nothing, or the instruction could not be restarted.
        if ((address & pageOffsetMask) > pageBytes - sizeof(T)) [[unlikely]]
            translate(address + 7, true, registers.test(psr::user));
        store(address, static_cast<std::uint32_t>(value));
        clock += Clock{timing_.furtherTransfer} - timing_.transfer;
        store(address + 4, static_cast<std::uint32_t>(value >> 32));
    } else {
        const SoftTlbEntry& recent = writable_[softTlbIndex(address)];
        if (recent.page != alignedPage<T>(address)) [[unlikely]]
            return storeAs(registers.test(psr::user), address, sizeof(T), value);
        ++disturbances;
        if (sizeof(T) == 4 && !updating_)
            bus_->writeWholeWord(address + recent.toPhysical, value, clock);
        else
            bus_->write(address + recent.toPhysical, sizeof(T), value, Cycle::Cached, clock);
        clock += timing_.transfer;
    }
}

// Replaces a value in memory with change(value), and returns the new one.
template <class T, class Change>
inline T Core::update(VirtualAddress address, Change change) {
    updating_ = true;
    const auto result = static_cast<T>(change(load<T>(address)));
    store(address, result);
    updating_ = false;
    return result;
}

template <class T>
inline T Core::pop() {
    const T value = load<T>(registers.r[Sp]);
    registers.r[Sp] += std::uint32_t{sizeof(T)};
    return value;
}

template <class T>
inline void Core::push(T value) {
    registers.r[Sp] -= std::uint32_t{sizeof(T)};
    store(registers.r[Sp], value);
}

inline std::uint32_t Core::readWord(Translation where, unsigned bytes) {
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

inline void Core::writeWord(Translation where, unsigned bytes, std::uint32_t value) {
    ++disturbances;
    bus_->write(where.address, bytes, value, where.cycle, clock);
}

} // namespace multimax::ns32000
