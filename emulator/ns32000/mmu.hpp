// The state of an NS32382 memory management unit. The formats are recalled from its data sheet.
#pragma once

#include "emulator/ns32000/bus.hpp"

#include <array>
#include <optional>
#include <vector>

namespace multimax::ns32000 {

// An entry in either level of page table; the upper 20 bits are a physical page's address.
namespace pte {
inline constexpr std::uint32_t valid = 0x001, protection = 0x006, cacheInhibit = 0x040;
inline constexpr std::uint32_t referenced = 0x080, modified = 0x100;
inline constexpr std::uint32_t supervisorRead = 0, supervisorWrite = 2, userRead = 4, userWrite = 6;

constexpr std::uint32_t firstLevelOffset(VirtualAddress address) {
    return (address >> 22) * 4;
}
constexpr std::uint32_t secondLevelOffset(VirtualAddress address) {
    return (address >> pageShift & 0x3FF) * 4;
}
} // namespace pte

namespace mcr {
inline constexpr std::uint32_t translateUser = 1, translateSupervisor = 2, dualSpace = 4;
inline constexpr std::uint32_t accessOverride = 8;
} // namespace mcr

namespace msr {
inline constexpr std::uint32_t cause = 3, firstLevelInvalid = 1, secondLevelInvalid = 2;
inline constexpr std::uint32_t protectionViolated = 3, write = 4, user = 8;
} // namespace msr

enum class MmuRegister : std::uint8_t { Mcr = 9, Msr, Tear, Ptb0, Ptb1, Ivar0, Ivar1 };

struct TlbEntry {
    VirtualAddress page = 0;
    unsigned space = 0;
    std::uint32_t entry = 0; // the second level's, with the protection of both
};

// Fully associative, and replaced first in, first out.
class Tlb {
public:
    explicit Tlb(unsigned entries) : slots_(entries) {}

    const TlbEntry* find(VirtualAddress page, unsigned space) const {
        for (const TlbEntry& slot : slots_)
            if (slot.page == page && slot.space == space && (slot.entry & pte::valid) != 0)
                return &slot;
        return nullptr;
    }

    // Returns the page that made room.
    VirtualAddress insert(const TlbEntry& entry) {
        remove(entry.space, entry.page);
        const VirtualAddress evicted = slots_[next_].page;
        slots_[next_] = entry;
        next_ = (next_ + 1) % slots_.size();
        return evicted;
    }

    // Removes one page of a space, or all.
    void remove(unsigned space, std::optional<VirtualAddress> page = std::nullopt) {
        for (TlbEntry& slot : slots_)
            if (slot.space == space && slot.page == page.value_or(slot.page))
                slot.entry = 0;
    }

    std::size_t hostBytes() const { return slots_.size() * sizeof(TlbEntry); }

private:
    std::vector<TlbEntry> slots_;
    std::size_t next_ = 0;
};

struct Mmu {
    std::uint32_t control = 0;
    std::uint32_t status = 0;
    VirtualAddress faultAddress = 0;
    std::array<PhysicalAddress, 2> pageTables{};
    Tlb tlb;
};

} // namespace multimax::ns32000
