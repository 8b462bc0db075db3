#pragma once

#include "emulator/ns32000/decoder.hpp"

namespace multimax::ns32000 {

class Cpu;
struct Prepared;
using Handler = void (*)(Cpu&, const Prepared&);

// Clocks, cache hits and instructions in one word, so that one addition sums all three. There is
// room for more than a page of straight code.
class Tally {
public:
    Tally() = default;
    Tally(std::uint32_t clockCount, std::uint16_t hitCount) // of one instruction
        : packed_(std::uint64_t{clockCount} << 32 | std::uint64_t{hitCount} << 16 | 1) {}

    std::uint32_t clocks() const { return static_cast<std::uint32_t>(packed_ >> 32); }
    std::uint16_t hits() const { return static_cast<std::uint16_t>(packed_ >> 16); }
    std::uint16_t instructions() const { return static_cast<std::uint16_t>(packed_); }

    void operator+=(Tally other) { packed_ += other.packed_; }

private:
    std::uint64_t packed_ = 0;
};

// An instruction ready to execute, with what is known of its cost at its physical address.
struct Prepared : Instruction {
    static constexpr std::uint8_t always = UINT8_MAX;

    Handler handler = nullptr;
    std::uint32_t clocks = 0;

    // The rest is filled in only for one that is kept.

    // The fixed clocks and the fetch, by whether the queue is empty, if both of the lines are in
    // the hit table.
    std::array<Tally, 2> costs{};
    std::uint32_t firstLine = 0;
    std::uint32_t lastLine = 0;

    // How many more times it must wait for its turn before a CPU may run ahead through it.
    std::uint8_t heldBack = always;
    Prepared* following = nullptr; // in memory; held back for good unless it is in the cache
};

// Chooses the handler for a decoded instruction.
Handler handlerFor(const Instruction& instruction);

// Whether it writes no memory, and changes only general, address and flag registers.
bool changesOnlyRegisters(const Instruction& instruction);

} // namespace multimax::ns32000
