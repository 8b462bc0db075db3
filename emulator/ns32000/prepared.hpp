#pragma once

#include "emulator/ns32000/decoder.hpp"

namespace multimax::ns32000 {

class Cpu;
struct Prepared;
using Handler = void (*)(Cpu&, const Prepared&);

// An instruction ready to execute, with what is known of its cost at its physical address.
struct Prepared : Instruction {
    static constexpr std::uint8_t always = UINT8_MAX;

    Handler handler = nullptr;
    std::uint32_t clocks = 0;

    // The rest is filled in only for the decode cache.

    // The fetch, if both of these lines are in the hit table. The arrays are indexed by whether
    // the queue is empty.
    std::uint32_t firstLine = 0;
    std::uint32_t lastLine = 0;
    std::array<std::uint8_t, 2> fetchWords{};
    std::array<std::uint16_t, 2> fetchClocks{};

    // How many more times it must wait for its turn before a CPU may run ahead through it.
    std::uint8_t heldBack = always;
    Prepared* following = nullptr; // in memory; held back for good unless it is in the cache
};

// Chooses the handler for a decoded instruction.
Handler handlerFor(const Instruction& instruction);

// Whether it writes no memory, and changes only general, address and flag registers.
bool changesOnlyRegisters(const Instruction& instruction);

} // namespace multimax::ns32000
