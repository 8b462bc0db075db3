// What a CPU sees beyond its pins.
#pragma once

#include <cstdint>
#include <span>

namespace multimax::ns32000 {

using Clock = std::uint64_t; // CPU clocks since reset
using PhysicalAddress = std::uint32_t;
using VirtualAddress = std::uint32_t;
using CpuSet = std::uint64_t; // a bit for each, by number

inline constexpr unsigned pageShift = 12;
inline constexpr std::uint32_t pageBytes = 1U << pageShift;
inline constexpr std::uint32_t pageOffsetMask = pageBytes - 1;

// For each line of memory, the CPUs that it answers with no wait state. A CPU looks here itself, so
// that a cache hit costs the host one test, in a table that all CPUs share.
struct HitTable {
    const CpuSet* holders = nullptr; // with one more entry than there are lines, always empty
    unsigned lineShift = 0;
    std::uint32_t bytes = 0;
    const std::uint8_t* memory = nullptr;

    std::uint32_t lineOf(PhysicalAddress address) const { return address >> lineShift; }
    std::uint32_t unheldLine() const { return lineOf(bytes); }
};

enum class Cycle : std::uint8_t { Cached, Uncached, Interlocked };

// Every transfer lies within one aligned 32-bit word. Wait states are added to `clock`.
class Bus {
public:
    virtual ~Bus() = default;

    // Called for reads that the hit table does not answer.
    virtual std::uint32_t read(PhysicalAddress address, unsigned bytes, Cycle cycle,
                               Clock& clock) = 0;
    virtual void write(PhysicalAddress address, unsigned bytes, std::uint32_t value, Cycle cycle,
                       Clock& clock) = 0;

    // The commonest cases of those two, for a bus that can do them more quickly: a whole word of
    // cacheable memory, and not as part of a read-modify-write.
    virtual std::uint32_t readWholeWord(PhysicalAddress address, Clock& clock) {
        return read(address, 4, Cycle::Cached, clock);
    }
    virtual void writeWholeWord(PhysicalAddress address, std::uint32_t value, Clock& clock) {
        write(address, 4, value, Cycle::Cached, clock);
    }

    // The bytes from the address to the end of its page, at no cost; empty if it is not memory.
    virtual std::span<const std::uint8_t> code(PhysicalAddress address) = 0;
};

} // namespace multimax::ns32000
