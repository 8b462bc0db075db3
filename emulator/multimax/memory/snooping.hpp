// What the other caches do when one puts a request on the bus. Real caches each look at their own
// tags; the emulator asks only those that SharedMemory lists as holding the line.
#pragma once

#include "emulator/multimax/backplane.hpp"

namespace multimax::hardware {

// Those of the holders that the request will make drop the line.
inline CpuSet wouldInvalidate(const Backplane& backplane, BusRequest request, std::uint32_t line,
                              CpuSet holders) {
    CpuSet losers = 0;
    forEachCpu(holders, [&](unsigned number) {
        const LineState state = backplane.processors[number]->cache.stateOf(line);
        if (backplane.coherence->snoop(state, request) == LineState::Invalid)
            losers |= CpuSet{1} << number;
    });
    return losers;
}

// Moves each holder's copy to its next state. Returns the holders that have dropped it, which the
// caller must take off the list.
template <class Protocol>
[[gnu::always_inline]] inline CpuSet snoop(Backplane& backplane, const Protocol& protocol,
                                           BusRequest request, std::uint32_t line, CpuSet holders) {
    CpuSet losers = 0;
    forEachCpu(holders, [&](unsigned number) {
        Processor& holder = *backplane.processors[number];
        const LineState state = holder.cache.stateOf(line);
        const LineState next = protocol.snoop(state, request);
        if (next == state)
            return;
        holder.cache.set(line, next);
        if (next == LineState::Invalid) {
            ++holder.counters.invalidations;
            losers |= CpuSet{1} << number;
        }
    });
    return losers;
}

} // namespace multimax::hardware
