// Watching the machine from outside, at no cost in simulated time.
#pragma once

#include "emulator/multimax/time_base.hpp"

namespace multimax::hardware {

class Processor;

// In the default loop, a CPU other than the one reported may be ahead or asleep during a call,
// and a sleeper's instructions are reported late, when it wakes. Memory is always up to date.
class Observer {
public:
    virtual ~Observer() = default;

    struct Executed {
        const Processor& processor; // as the instruction left it
        ns32000::VirtualAddress address;
        std::uint8_t mark;
        Clock clocks; // all of them, the next two included
        Clock memoryClocks;
        Clock busWaitClocks;
        std::uint64_t times; // more than one for the iterations that a sleeping CPU skipped
    };

    struct Transaction {
        enum class Kind : std::uint8_t {
            Read,
            Write,
            Interlocked,
            ControlCard
        }; // or another device

        Kind kind;
        unsigned cpu;
        PhysicalAddress address; // of the bytes that the CPU wanted, not of their line
        unsigned bytes;
        Clock requested;
        Clock done;
        Clock delay;               // the part of that spent waiting for other transactions
        std::uint64_t invalidated; // a bit for each cache that is about to lose the line
    };

    // After the instruction, and so after its transactions.
    virtual void executed(const Executed& /*instruction*/) {}
    virtual void transacted(const Transaction& /*transaction*/) {}

    // At the start and end of Machine::run and around a device's event, when every CPU is up to
    // date, for those that observe instructions. The host changes a CPU only while it is paused.
    virtual void resuming() {}
    virtual void paused() {}
};

} // namespace multimax::hardware
