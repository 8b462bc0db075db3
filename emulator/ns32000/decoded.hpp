#pragma once

#include "emulator/ns32000/bus.hpp"
#include "emulator/ns32000/decoder.hpp"

namespace multimax::ns32000 {

class Core;
class FastCpu;
struct Decoded;

// Clocks, cache hits and instructions in one word, so that one addition sums all three. There is
// room for more than a page of straight code.
class Cost {
public:
    Cost() = default;
    Cost(std::uint32_t clockCount, std::uint16_t hitCount = 0, std::uint16_t instructionCount = 0)
        : packed_(std::uint64_t{clockCount} << 32 | std::uint64_t{hitCount} << 16 |
                  instructionCount) {}

    std::uint32_t clocks() const { return static_cast<std::uint32_t>(packed_ >> 32); }
    std::uint32_t hits() const { return static_cast<std::uint32_t>(packed_) >> 16; }
    std::uint16_t instructions() const { return static_cast<std::uint16_t>(packed_); }

    void operator+=(Cost other) { packed_ += other.packed_; }
    Cost operator-(Cost other) const {
        other.packed_ = packed_ - other.packed_;
        return other;
    }
    explicit operator bool() const { return packed_ != 0; }

private:
    std::uint64_t packed_ = 0;
};

// Executes an instruction when it is due.
using InOrder = void (*)(Core&, const Decoded&);

// Executes an instruction before it is due, and goes on to the next; see fast/fast_cpu.hpp. It is
// given the cost of those before it, and whether the last of them jumped.
using Speculative = void (*)(FastCpu&, const Decoded*, Cost, std::size_t jumped);

// The speculative handler of an instruction that cannot run ahead.
void stopRunAhead(FastCpu& cpu, const Decoded* instruction, Cost done, std::size_t jumped);

// An instruction's semantics, compiled for each way of executing it.
struct Handler {
    Handler(InOrder first = nullptr, Speculative second = stopRunAhead)
        : inOrder(first), speculative(second) {}

    InOrder inOrder;
    Speculative speculative;
};

// An instruction with its handler, and what is known of its cost at its physical address.
struct Decoded : Instruction {
    bool chainable = false;
    std::uint16_t offset = 0; // in its page
    std::uint32_t clocks = 0;
    Handler handler;

    // The rest is filled in only for one that is kept.

    // The CPUs that need not fetch it: their caches hold it, and nobody is watching it.
    CpuSet chainedFor = 0;
    // The next in memory, and a branch's target within the page. Either may be an empty slot.
    const Decoded* following = nullptr;
    const Decoded* target = nullptr;

    // The fixed clocks and the fetch, by whether the queue is empty, if both of the lines are in
    // the hit table.
    std::array<Cost, 2> costs{};
    std::uint32_t firstLine = 0;
    std::uint32_t lastLine = 0;
};

// Chooses the handler for a decoded instruction.
Handler handlerFor(const Instruction& instruction);

// Whether it can halt the CPU, or change its mode, its translation or its tracing.
bool changesMode(const Instruction& instruction);

} // namespace multimax::ns32000
