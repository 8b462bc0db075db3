#pragma once

#include "emulator/multimax/calendar.hpp"

namespace multimax::hardware {

enum BusResource : unsigned { AddressBus, DataBus, FirstBank };

// What the settings make of the bus. A piece is as wide as its data; pieces go round the banks.
struct BusShape {
    constexpr explicit BusShape(const Settings& settings)
        : arbitrationCycles(settings.arbitrationCycles), bankCycles(settings.bankCycles),
          pieceShift(std::countr_zero(settings.busDataBytes)), banks(settings.banks),
          piecesInLine(std::max(settings.lineBytes / settings.busDataBytes, 1U)) {
        for (unsigned piece = 0; piece < piecesInLine; ++piece)
            lineCycles = std::max(lineCycles, (piece / banks + 1) * bankCycles) + 1;
        // A request comes late by as much as another CPU's instruction takes, with its waits and a
        // seed's delays.
        const BusCycle queue = BusCycle{mostCpus} * (16 + 8 * piecesInLine) * (bankCycles + 2);
        const double longInstructionNs = 8192 * 1e3 / settings.megahertz + 4 * settings.missLogicNs;
        ringWords = Calendar::wordsFor(
            std::max(queue, static_cast<BusCycle>(longInstructionNs / settings.busCycleNs)));
    }

    bool operator==(const BusShape&) const = default;

    constexpr unsigned bankOf(std::uint32_t piece) const {
        return FirstBank + (piece & (banks - 1));
    }

    // A bit for each cycle in which these accesses keep another from starting: during them, or so
    // shortly before as to run into them.
    constexpr std::uint64_t clashesWith(unsigned accesses) const {
        return (std::uint64_t{1} << ((accesses + 1) * bankCycles - 1)) - 1;
    }

    unsigned arbitrationCycles;
    unsigned bankCycles;
    unsigned pieceShift;
    unsigned banks;
    unsigned piecesInLine;
    unsigned lineCycles = 0; // from the address to the last piece, on an idle bus
    std::size_t ringWords = 0;
};

inline constexpr BusShape standardBus{Settings{}};

} // namespace multimax::hardware
