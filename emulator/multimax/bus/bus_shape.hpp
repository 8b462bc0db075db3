#pragma once

#include "emulator/multimax/bus/reservation_table.hpp"

namespace multimax::hardware {

enum BusResource : unsigned { AddressBus, DataBus, FirstBank };

// What the settings make of the bus. A beat is what one data cycle carries; consecutive beats of
// memory lie in consecutive banks.
struct BusShape {
    constexpr explicit BusShape(const Settings& settings)
        : arbitrationCycles(settings.arbitrationCycles), bankCycles(settings.bankCycles),
          beatShift(std::countr_zero(settings.busDataBytes)), banks(settings.banks),
          beatsInLine(std::max(settings.lineBytes / settings.busDataBytes, 1U)) {
        for (unsigned beat = 0; beat < beatsInLine; ++beat)
            lineCycles = std::max(lineCycles, (beat / banks + 1) * bankCycles) + 1;
        // A request comes late by as much as another CPU's instruction takes, with its waits and a
        // seed's delays.
        const BusCycle queue = BusCycle{mostCpus} * (16 + 8 * beatsInLine) * (bankCycles + 2);
        const double longInstructionNs = 8192 * 1e3 / settings.megahertz + 4 * settings.missLogicNs;
        ringWords = ReservationTable::wordsFor(
            std::max(queue, static_cast<BusCycle>(longInstructionNs / settings.busCycleNs)));
    }

    bool operator==(const BusShape&) const = default;

    constexpr std::uint32_t beatOf(PhysicalAddress address) const { return address >> beatShift; }
    constexpr unsigned bankOf(std::uint32_t beat) const { return beat & (banks - 1); }

    // A bit for each cycle in which these accesses keep another from starting: during them, or so
    // shortly before as to run into them.
    constexpr std::uint64_t clashesWith(unsigned accesses) const {
        return (std::uint64_t{1} << ((accesses + 1) * bankCycles - 1)) - 1;
    }

    unsigned arbitrationCycles;
    unsigned bankCycles;
    unsigned beatShift;
    unsigned banks;
    unsigned beatsInLine;
    unsigned lineCycles = 0; // from the address to the last beat, on an idle bus
    std::size_t ringWords = 0;
};

inline constexpr BusShape standardBus{Settings{}};

} // namespace multimax::hardware
