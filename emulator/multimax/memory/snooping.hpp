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

// Moves a holder's copy to its next state. Returns the holder if it has dropped the line, for the
// caller to take off the list.
template <class Protocol>
[[gnu::always_inline]] inline CpuSet snoop(Processor& holder, const Protocol& protocol,
                                           BusRequest request, std::uint32_t line) {
    const LineState state = holder.cache.stateOfHeld(line);
    const LineState next = request == BusRequest::None ? state : protocol.snoop(state, request);
    if (next == state)
        return 0;
    holder.cache.set(line, next);
    if (next != LineState::Invalid)
        return 0;
    ++holder.counters.invalidations;
    return CpuSet{1} << holder.number;
}

} // namespace multimax::hardware
