// Proves that code will wait for ever, by running it on a spare CPU that changes nothing.
//
// The proof rests only on registers and memory, so it is the same in both loops, with any cache,
// and for a thread that has no CPU at the moment.
#pragma once

#include "emulator/multimax/machine.hpp"

#include <set>

namespace multimax::hardware {

class DryRun final : private ns32000::Bus {
public:
    struct Thread {
        unsigned cpu; // whose card it sees
        ns32000::Cpu::Snapshot state;
    };
    struct Effort {
        std::uint64_t steps; // for each thread
        bool allowsStores;   // other than an interlocked one that changes nothing
    };

    explicit DryRun(Machine& machine) : machine_(machine), cpu_(*this, {}) {}

    // Whether each thread comes back to its present registers and memory with no trap and no use of
    // a device, and none changes a byte that another reads. A loop that stores must also test for a
    // way out that it never takes: one that does not is endless on purpose, and waits for nothing.
    bool allWaitForEver(std::span<const Thread> threads, const Effort& effort);

private:
    using Byte = const std::uint8_t*; // its place on the host, since cards reuse addresses

    struct Footprint {
        std::set<Byte> read;
        std::set<Byte> changed;
    };

    std::optional<std::uint64_t> loopLength(const Thread& thread, const Effort& effort);
    std::optional<Footprint> footprintIfWaiting(const Thread& thread, std::uint64_t steps);
    void start(const Thread& thread);
    bool step();

    std::uint32_t read(PhysicalAddress address, unsigned bytes, ns32000::Cycle cycle,
                       Clock& clock) override;
    void write(PhysicalAddress address, unsigned bytes, std::uint32_t value, ns32000::Cycle cycle,
               Clock& clock) override;
    std::span<const std::uint8_t> code(PhysicalAddress address) override;

    Machine& machine_;
    ns32000::Cpu cpu_;
    std::size_t lastBusy_ = 0; // the thread to try first, as the likeliest to end the search

    // Of the thread under way.
    unsigned card_ = 0;
    std::map<Byte, std::uint8_t> changes_; // from what memory holds
    std::optional<Footprint> footprint_;
    bool stored_ = false;
    bool unpredictable_ = false;
};

} // namespace multimax::hardware
