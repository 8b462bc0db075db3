#pragma once

#include "emulator/ns32000/bus.hpp"
#include "emulator/ns32000/decoder.hpp"

namespace multimax::ns32000 {

class Cpu;
struct Prepared;

// Clocks, cache hits and instructions in one word, so that one addition sums all three. There is
// room for more than a page of straight code.
class Tally {
public:
    Tally() = default;
    Tally(std::uint32_t clockCount, std::uint16_t hitCount = 0, std::uint16_t instructionCount = 0)
        : packed_(std::uint64_t{clockCount} << 32 | std::uint64_t{hitCount} << 16 |
                  instructionCount) {}

    std::uint32_t clocks() const { return static_cast<std::uint32_t>(packed_ >> 32); }
    std::uint32_t hits() const { return static_cast<std::uint32_t>(packed_) >> 16; }
    std::uint16_t instructions() const { return static_cast<std::uint16_t>(packed_); }

    void operator+=(Tally other) { packed_ += other.packed_; }
    Tally operator-(Tally other) const {
        other.packed_ = packed_ - other.packed_;
        return other;
    }
    explicit operator bool() const { return packed_ != 0; }

private:
    std::uint64_t packed_ = 0;
};

// Executes an instruction in its turn.
using InTurn = void (*)(Cpu&, const Prepared&);

// Executes an instruction ahead of its turn, and goes on to the next; see run_ahead.hpp. It is
// told what has been run so far and whether that ended in a jump.
using Ahead = void (*)(Cpu&, const Prepared*, Tally, std::size_t jumped);

// The end of every run ahead.
void waitForTurn(Cpu& cpu, const Prepared* instruction, Tally done, std::size_t jumped);

// The two compilations of an instruction's meaning.
struct Handler {
    Handler(InTurn first = nullptr, Ahead second = waitForTurn) : inTurn(first), ahead(second) {}

    InTurn inTurn;
    Ahead ahead;
};

// An instruction ready to execute, with what is known of its cost at its physical address.
struct Prepared : Instruction {
    bool mayBeReady = false;
    std::uint16_t offset = 0; // in its page
    std::uint32_t clocks = 0;
    Handler handler;

    // The rest is filled in only for one that is kept.

    // The CPUs that need not fetch it: their hit tables hold it, and nobody is watching it.
    CpuSet readyOn = 0;
    const Prepared* following = nullptr; // in memory; ready on none unless it is in the cache
    const Prepared* target = nullptr;    // likewise, of a branch within the page

    // The fixed clocks and the fetch, by whether the queue is empty, if both of the lines are in
    // the hit table.
    std::array<Tally, 2> costs{};
    std::uint32_t firstLine = 0;
    std::uint32_t lastLine = 0;
};

// Chooses the handler for a decoded instruction.
Handler handlerFor(const Instruction& instruction);

// Whether it can halt the CPU, or change its mode, its translation or its tracing.
bool changesMode(const Instruction& instruction);

} // namespace multimax::ns32000
