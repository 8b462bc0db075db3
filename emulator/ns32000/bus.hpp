// What a CPU sees beyond its pins.
#pragma once

#include <cstdint>
#include <span>

namespace multimax::ns32000 {

using Clock = std::uint64_t; // CPU clocks since reset
using PhysicalAddress = std::uint32_t;
using VirtualAddress = std::uint32_t;

inline constexpr unsigned pageShift = 12;
inline constexpr std::uint32_t pageBytes = 1U << pageShift;
inline constexpr std::uint32_t pageOffsetMask = pageBytes - 1;

// The lines of memory that answer with no wait state, as a direct-mapped table of line numbers.
// The CPU looks here itself, so that a cache hit costs the host one comparison.
struct HitTable {
    const std::uint32_t* tags = nullptr;
    std::uint32_t indexMask = 0;
    unsigned lineShift = 0;
    const std::uint8_t* memory = nullptr;

    static constexpr std::uint32_t impossibleLine = 1U << 31;

    bool holdsLine(std::uint32_t line) const { return tags[line & indexMask] == line; }
    bool holds(PhysicalAddress address) const { return holdsLine(address >> lineShift); }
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

    // The bytes from the address to the end of its page, at no cost; empty if it is not memory.
    virtual std::span<const std::uint8_t> code(PhysicalAddress address) = 0;
};

} // namespace multimax::ns32000
